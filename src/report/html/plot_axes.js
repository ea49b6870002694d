// The plot's two axes. Each has a range, a title, the place of a design on it, and ticks for any part of its range.

function roundTicks(min, max, count) {
  const rough = (max - min) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * (1 - 1e-9));
  const ticks = [];
  for (let i = Math.ceil(min / step - 1e-9); i <= max / step + 1e-9; i += 1) ticks.push(Number((i * step).toPrecision(12)));
  return ticks;
}

const endsOf = (values) => (values.length > 0 ? [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b))) : [0, 0]);

function costAxis(points, key) {
  const [low, high] = endsOf(points.map((point) => point[key]));
  const room = 0.04 * (high - low || high || 1);
  return {
    min: Math.max(0, low - room),
    max: high + room,
    title: key === "energy_fj" ? "Energy per operation (fJ)" : "Area (µm²)",
    place: (point) => point[key],
    ticks: (min, max, count) => roundTicks(min, max, count).map((value) => [value, String(value)]),
  };
}

// It is linear in log10(error) or in dB. Where a design has no error, one more tick past a break stands for that.
function errorAxis(points, panel, asSnr) {
  const level = (point) => (asSnr ? snrOf(point) : Math.log10(point.error[panel.metric]));
  const [low, high] = endsOf(points.map(level).filter(Number.isFinite));
  const step = (asSnr ? 10 : 1) * Math.max(1, Math.ceil((high - low) / (asSnr ? 100 : 10)));
  const lowest = Math.floor(low / step + 0.005);  // A design with no output lies a hair under 0 dB.
  const [first, last] = [step * lowest, step * Math.max(Math.ceil(high / step), lowest + 1)];
  const exact = asSnr ? last + step : first - step;
  const hasExact = points.some((point) => level(point) === (asSnr ? Infinity : -Infinity));
  const name = (value) => (asSnr ? String(value) : Number.isInteger(value) ? `10${superscript(value)}` : String(Number(withDigits(10 ** value, 3))));
  const ticks = (min, max, count) => [
    ...roundTicks(min, max, asSnr || max - min < 2 ? count : Math.min(count, max - min)).filter((value) => value >= first && value <= last).map((value) => [value, name(value)]),
    ...(hasExact && exact >= min && exact <= max ? [[exact, asSnr ? "exact" : "0"]] : []),
  ];
  return {
    min: Math.min(first, hasExact ? exact : first),
    max: Math.max(last, hasExact ? exact : last),
    title: asSnr ? "SNR (dB)" : panel.axis,
    place: (point) => (Number.isFinite(level(point)) ? Math.max(first, level(point)) : asSnr && level(point) < 0 ? first : exact),
    ticks,
    gap: hasExact ? exact + (asSnr ? -step : step) / 2 : undefined,
  };
}
