"""Least-energy approximate adders and datapaths. An experiment or a design is a path, or a dict with the YAML's keys."""
from __future__ import annotations

import json
import os
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

from . import _core
from ._core import InputError, Unmet

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

__all__ = ["Adder", "Comparison", "Datapath", "InputError", "Results", "Unmet", "add", "compare", "evaluate", "explain", "export",
           "pick", "run", "verify"]
__version__ = _core.version

PathLike = Union[str, "os.PathLike[str]"]
Document = Union[PathLike, Mapping[str, Any]]
Quantity = Union[float, str, None]

# A picked design refers to the traces in its run's folder, so these last until Python ends.
_scratch: list[tempfile.TemporaryDirectory[str]] = []


class Results(dict[str, Any]):
    """What results.json holds, and the folder that it is in."""
    folder: Path


class Comparison(list[dict[str, Any]]):
    """A dict for each circuit, with the columns of `voltadd compare --format csv`."""
    notes: list[str]
    _tables: dict[str, str]

    def table(self, format: str = "text") -> str:
        """As text, csv, markdown or latex."""
        if format not in self._tables:
            raise InputError(f"format: got {format!r}; expected one of {', '.join(self._tables)}")
        return self._tables[format]


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise InputError(f"expected text, a number, a list or a dict, not {type(value).__name__}")


def _source(document: Document, name: str) -> tuple[str, str | None]:
    if isinstance(document, Mapping):
        return name, json.dumps(document, default=_plain, ensure_ascii=False)
    return os.fspath(document), None


def _warn(messages: list[str], stacklevel: int = 3) -> None:
    for message in dict.fromkeys(messages):
        warnings.warn(message, stacklevel=stacklevel)


def _scratch_folder() -> Path:
    _scratch.append(tempfile.TemporaryDirectory(prefix="voltadd-"))
    return Path(_scratch[-1].name)


def run(experiment: Document, out: PathLike | None = None, *, threads: int = 0) -> Results:
    """Finds the fronts. With `out` it writes the command line's files there too, and keeps finished jobs."""
    folder = Path(out).absolute() if out is not None else _scratch_folder()
    _warn(_core.run(_source(experiment, "<experiment>"), str(folder), out is not None, threads))
    results = Results(json.loads((folder / "results.json").read_bytes()))
    results.folder = folder
    return results


def compare(experiment: Document, *, threads: int = 0) -> Comparison:
    """Prices each circuit as it is written, on one supply, as `voltadd compare` does."""
    text, tables, messages = _core.compare(_source(experiment, "<experiment>"), threads)
    _warn(messages)
    found = json.loads(text)
    comparison = Comparison({**row, "wce": int(row["wce"])} for row in found["rows"])
    comparison.notes, comparison._tables = found["notes"], tables
    return comparison


def _command(name: str, design: Document, options: Mapping[str, Any]) -> str:
    """Each option is one of the command line's, with _ for -. True stands for a flag, and a list for several values."""
    words = [name]
    for key, value in options.items():
        flag = "--" + key.replace("_", "-")
        if isinstance(value, bool) or value is None:
            words += [flag] if value else []
        elif key == "operands":
            words += [flag, *map(str, value)]
        else:
            words += [f"{flag}={each}" for each in (value if isinstance(value, (list, tuple)) else [value])]
    text, messages = _core.command(words, _source(design, "<design>"))
    _warn(messages, 4)
    return text


def evaluate(design: Document, **options: Any) -> dict[str, Any]:
    """What `voltadd evaluate --json` prints, for a design or a Verilog file."""
    return dict(json.loads(_command("evaluate", design, {**options, "json": True})))


def explain(design: Document, **options: Any) -> dict[str, Any]:
    """What `voltadd explain --json` prints."""
    return dict(json.loads(_command("explain", design, {**options, "json": True})))


def verify(design: Document, **options: Any) -> dict[str, Any]:
    """What `voltadd verify --json` prints, as in verify(design, sta=True). A check that fails also warns."""
    return dict(json.loads(_command("verify", design, {**options, "json": True})))


def export(design: Document, out: PathLike, **options: Any) -> str:
    """Writes the files of `voltadd export` to the folder `out`, and gives what that command says of them."""
    return _command("export", design, {**options, "out": os.fspath(out)})


def pick(results: Document, *, energy_budget: Quantity = None, max_error: Quantity = None, min_snr: Quantity = None,
         point: int | None = None, front: str = "", clock: Quantity = None, width: int = 0,
         strategy: str = "optimized") -> dict[str, Any]:
    """One design, as `voltadd pick` chooses it. Raises Unmet if none meets the budget or target."""
    if point is not None and point < 0:
        raise InputError(f"point: got {point}; expected a whole number from 0")
    if isinstance(results, Results):
        results = results.folder
    elif isinstance(results, Mapping):
        text, results = json.dumps(results, default=_plain), _scratch_folder()
        (results / "results.json").write_text(text)
    options = {"energy_budget": energy_budget, "max_error": max_error, "min_snr": min_snr, "front": front, "clock": clock,
               "strategy": strategy}
    design, messages = _core.pick(os.fspath(results), {key: "" if value is None else str(value) for key, value in options.items()},
                                  -1 if point is None else point, width)
    _warn(messages)
    return design


def _whole_numbers(name: str, given: ArrayLike, least: int, most: int, width: int) -> NDArray[Any]:
    import numpy

    values = numpy.asarray(given)
    if values.size and values.dtype.kind not in "iub":
        raise InputError(f"{name}: got an array of {values.dtype}; expected whole numbers")
    if values.size and not least <= int(values.min()) <= int(values.max()) <= most:
        raise InputError(f"{name}: got {values.min()} to {values.max()}; expected {least} to {most}, for {width} bits")
    return values


class Adder:
    """A design of up to 63 bits, read once, to call on many arrays as `add` is."""

    def __init__(self, design: Document) -> None:
        self._model = _core.WordModel(_source(design, "<design>"))

    def __call__(self, a: ArrayLike, b: ArrayLike) -> NDArray[Any]:
        import numpy

        width, signed = self._model.width, self._model.signed
        least, most = (-2 ** (width - 1), 2 ** width - 1) if signed else (0, 2 ** width - 1)
        operands = [_whole_numbers(name, values, least, most, width) for name, values in zip("ab", (a, b))]
        first, second = numpy.broadcast_arrays(*operands)
        words = self._model.add(*(values.astype(numpy.uint64, order="C", copy=False).ravel() for values in (first, second)))
        # Differences of unsigned words would wrap, so only a 64-bit word stays unsigned.
        return words.view(numpy.uint64 if width == 63 and not signed else numpy.int64).reshape(first.shape)


def add(design: Document, a: ArrayLike, b: ArrayLike) -> NDArray[Any]:
    """The words that a design reads for arrays of operands, which broadcast. A signed design gives signed sums.

    In a pipeline with late paths, the additions follow each other in C order."""
    return Adder(design)(a, b)


class Datapath:
    """A datapath's design, read once. Each call starts from registers of 0, and takes one element a clock."""

    def __init__(self, design: Document) -> None:
        self._model = _core.DatapathModel(_source(design, "<design>"))

    def __call__(self, /, **inputs: ArrayLike) -> dict[str, NDArray[Any]]:
        """Each output by its name. A single number stands for an input that never changes."""
        return self._run(inputs, exact=False)

    def exact(self, /, **inputs: ArrayLike) -> dict[str, NDArray[Any]]:
        """What the exact datapath gives."""
        return self._run(inputs, exact=True)

    def _run(self, inputs: Mapping[str, ArrayLike], exact: bool) -> dict[str, NDArray[Any]]:
        import numpy

        names = [name for name, _, _ in self._model.inputs]
        if set(inputs) != set(names):
            raise InputError(f"got the inputs {sorted(inputs)}; expected {names}")
        arrays = [_whole_numbers(name, inputs[name], -signed * 2 ** (width - 1), 2 ** (width - signed) - 1, width)
                  for name, width, signed in self._model.inputs]
        if any(array.ndim > 1 for array in arrays) or len({array.size for array in arrays if array.ndim}) > 1:
            raise InputError(f"got the shapes {[array.shape for array in arrays]}; expected flat arrays of one length")
        words = self._model.run([array.astype(numpy.uint64).ravel() for array in numpy.broadcast_arrays(*arrays)], exact)
        return {name: own.view(numpy.uint64 if width == 64 and not signed else numpy.int64)
                for own, (name, width, signed) in zip(words, self._model.outputs)}
