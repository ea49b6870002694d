#!/usr/bin/env python3
"""Writes the generated traces of the shipped experiments. All noise is seeded."""
import math
import random
from collections.abc import Iterator, Sequence
from pathlib import Path

Rows = Iterator[Sequence[int]]
PICTURE_WIDTH, PICTURE_HEIGHT = 96, 64


def tones(count: int) -> list[float]:
    noise = random.Random(1)
    return [900 * math.sin(0.071 * t) + 400 * math.sin(0.43 * t) + 600 * (noise.random() - 0.5) for t in range(count)]


def samples() -> Rows:
    return ((round(value),) for value in tones(4096))


def partial_sums() -> Rows:
    """Each addition of a 16-tap Hamming-windowed low-pass filter: the exact running sum, and the next product."""
    taps, outputs, cutoff = 16, 512, 0.12
    signal = tones(outputs + taps)
    for start in range(outputs):
        total = 0
        for tap in range(taps):
            offset = tap - (taps - 1) / 2
            window = 0.54 + 0.46 * math.cos(2 * math.pi * offset / (taps - 1))
            product = round(window * math.sin(2 * math.pi * cutoff * offset) / (math.pi * offset) * signal[start + tap])
            yield total, product
            total += product


def products() -> Rows:
    """A neuron's 8-bit weights times its inputs, two products a clock and 32 to a dot product."""
    noise = random.Random(2)

    def product() -> int:
        return max(-127, min(127, round(noise.gauss(0, 40)))) * min(255, round(abs(noise.gauss(0, 70))))

    for row in range(4096):
        yield product(), product(), int(row % 16 > 0), int(row % 16 == 0)


def neuron() -> Rows:
    """Activations after a ReLU, half of them 0, and weights. A sum has 16 products, and then 4 idle clocks."""
    noise = random.Random(4)
    x = w = 0
    for row in range(6000):
        busy = row % 20 < 16
        if busy:
            x, w = max(0, min(255, round(noise.gauss(0, 90)))), max(-127, min(127, round(noise.gauss(3, 35))))
        yield x, w, int(row % 20 == 0), int(busy), int(row % 20 == 15)


def picture() -> Rows:
    """A sun over hills, with grain. Each row is a pixel between those above and below it."""
    noise = random.Random(3)

    def shade(x: int, y: int) -> float:
        if y > 46 + 5 * math.sin(x / 9 + 2):
            return 70 - (y - 40) + 14 * math.sin(x / 1.5 + y / 2)
        if y > 34 + 7 * math.sin(x / 15):
            return 125 - 1.5 * (y - 28)
        distance = math.hypot(x - 68, y - 15)
        return 245 if distance < 8 else 150 + y + 60 * math.exp(-distance / 18)

    pixels = [[max(0, min(255, round(shade(x, y) + noise.gauss(0, 7)))) for x in range(PICTURE_WIDTH)]
              for y in range(PICTURE_HEIGHT + 2)]
    for y in range(PICTURE_HEIGHT):
        yield from zip(*pixels[y:y + 3])


for name, header, rows in (("samples", "x", samples()), ("fir_trace", "a,b", partial_sums()),
                           ("products", "p,q,keep,done", products()), ("neuron", "x,w,first,en,last", neuron()),
                           ("picture", "above,pixel,below", picture())):
    (Path(__file__).resolve().parents[1] / "experiments" / f"{name}.csv").write_text(
        "\n".join([header, *(",".join(map(str, row)) for row in rows), ""]))
