"""The commands, as functions."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from . import _program
from ._table import Table, store

if TYPE_CHECKING:
    from ._table import Frame

File: TypeAlias = "str | os.PathLike[str]"
Value: TypeAlias = float | str
Option: TypeAlias = "Value | bool | File | Sequence[Value | File] | Mapping[str, Value] | None"


def _flags(options: Mapping[str, Option]) -> Iterator[str]:
    """`{"monte_carlo": 1000, "map": {"hot_in": "T1"}}` as `--monte-carlo=1000 --map=hot_in=T1`."""
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if value is True:
            yield flag
        elif isinstance(value, Mapping):
            yield from (f"{flag}={key}={own}" for key, own in value.items())
        elif isinstance(value, Sequence) and not isinstance(value, str):
            yield from (f"{flag}={own}" for own in value)
        elif value is not None and value is not False:
            yield f"{flag}={value}"


def _pairs(values: Mapping[str, Value | Iterable[Value]]) -> list[str]:
    def text(value: Value | Iterable[Value]) -> str:
        items = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        # On the command line, a bare number in a list would take the unit of another item.
        if len({isinstance(item, str) for item in items}) > 1:
            raise TypeError(f"{items} mixes numbers and text. Give every item its unit, or none")
        return ",".join(map(str, items))

    return [f"{name}={text(value)}" for name, value in values.items()]


@contextmanager
def _stored(table: Frame | File | None) -> Iterator[tuple[str | None, list[str]]]:
    """A table's file, and the options with which it is read."""
    if table is None or isinstance(table, str | os.PathLike):
        yield None if table is None else os.fspath(table), []
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "frame.csv")
        yield str(path), store(table, path)


def _model(
    command: str, model: str, table: Frame | File | None, pairs: list[str], options: Mapping[str, Option]
) -> Table:
    with _stored(table) as (file, reading):
        return _program.table([command, *_flags({"input": file, **options}), *reading, "--", model, *pairs], 3)


def read(file: File, **options: Option) -> Table:
    """A file as `hxlab convert` reads it. The options are that command's, as in `unit={"T1": "degF"}`."""
    return _program.table(["convert", *_flags(options), "--", os.fspath(file)])


def calc(
    model: str, table: Frame | File | None = None, /, *, options: Mapping[str, Option] | None = None, **values: Value
) -> Table:
    """A model's results for one case, or for each row of a table.

    A value is a number in SI, with temperatures in °C, or text with its unit. `options` are those of `hxlab calc`, as
    in `{"map": {"hot_in": "T1"}, "params": "coil.toml"}`.
    """
    if any(isinstance(value, Iterable) and not isinstance(value, str) for value in values.values()):
        raise TypeError("calc takes one value for each input. For several, give it a table, or use sweep")
    return _model("calc", model, table, _pairs(values), options or {})


def sweep(
    model: str,
    table: Frame | File | None = None,
    /,
    *,
    options: Mapping[str, Option] | None = None,
    **values: Value | Iterable[Value],
) -> Table:
    """A model's results on a grid. An input is varied by a list, or by a range such as `"0.2..1.4:7"`."""
    return _model("sweep", model, table, _pairs(values), options or {})


def fit(table: Frame | File, formula: str, /, *, start: Mapping[str, float] | None = None, **options: Option) -> Table:
    """The parameters of an equation such as `"j ~ power(reynolds)"`. The options are those of `hxlab fit`."""
    with _stored(table) as (file, reading):
        return _program.table(["fit", *_flags(options), *reading, "--", str(file), formula, *_pairs(start or {})])


def models(name: str | None = None) -> Table:
    """The models, or the inputs and outputs of one."""
    return _program.table(["models", "--", *([name] if name else [])])


def run(study: File, **options: Option) -> Path | None:
    """Runs a pipeline file, and gives the folder of any results. The options are those of `hxlab run`."""
    _, messages, has_results = _program.call(["run", *_flags(options), "--", os.fspath(study)])
    if not has_results:
        raise _program.NoResultError("\n".join(messages))
    has_written = bool(messages) and messages[-1].startswith("wrote ") and " files to " in messages[-1]
    _program.tell(messages[:-1] if has_written else messages, 2)
    return Path(messages[-1].partition(" files to ")[2]).resolve() if has_written else None
