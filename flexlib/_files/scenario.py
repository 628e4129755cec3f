"""Scenario files: TOML in, a checked model out."""

import dataclasses
import math
import os
import re
import tomllib
import warnings
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import scipy

from .._base import checks as check
from .._base.checks import InputError, InputWarning
from .._model.demand import Table
from .._model.model import MAX_HORIZON, Model, Node, State, Supplier
from . import disk
from .history import read_history

MAX_BYTES = 2_000_000
HISTORY_OPTIONS = "sheet", "encoding", "decimal", "blanks", "totals"


def load(path: str | os.PathLike[str], *, encoding: str | None = None) -> Model:
    """Read a scenario file. `encoding` is needed only for names in a non-Western code page."""
    return load_with_sources(Path(path), encoding)[0]


def load_with_sources(path: Path, encoding: str | None) -> tuple[Model, list[Path]]:
    """The model, and every file that was read for it."""
    files = [path]
    try:
        top = _fields(_parse(disk.read(path, MAX_BYTES), encoding, path), Model, "")
        check.whole(top["horizon"], "horizon", 1, MAX_HORIZON)  # before any slow reading
        for group, kind in ("suppliers", Supplier), ("nodes", Node), ("states", State):
            parts = check.mapping(top[group], group).items()
            top[group] = {key: kind(**_fields(v, kind, f"{group}.{key}")) for key, v in parts}
        for key, state in top["states"].items():
            where = f"states.{key}.demand"
            given = check.keyed(state.demand, top["nodes"], "node", where).items()
            demand = {node: _demand(spec, f"{where}.{node}", files) for node, spec in given}
            top["states"][key] = dataclasses.replace(state, demand=demand)
        return Model(**top), files
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _parse(content: bytes, encoding: str | None, path: Path) -> dict[str, Any]:
    unicode = disk.decode(content, encoding)
    text = unicode or disk.decode(content.decode("cp1252", "replace").encode()) or ""
    try:
        try:
            data = tomllib.loads(text)
        except tomllib.TOMLDecodeError:  # text pasted from a web page has no-break spaces
            data = tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        at = re.search(r"at line (\d+)", str(error))
        line = f": {text.split(chr(10))[int(at[1]) - 1].strip()[:80]!r}" if at else ""
        raise InputError(f"is not valid TOML: {str(error)[:200]}{line}") from None
    if unicode is None and (odd := re.findall(r"\w*[^\0-\x7f][^'\"]*", repr(data))):
        advice = "save it as UTF-8, or name its code page (--encoding cp1251, for example)"
        if any(re.search(r"[^\0-\x7f]{3}|\ufffd", word) for word in odd):
            raise InputError(f"is not Unicode, and its names are not Western European; {advice}")
        message = f"{path.name}: is not Unicode; if {odd[0]!r} is misspelt, {advice}"
        warnings.warn(message, InputWarning, stacklevel=4)
    return data


def _keys(given: Any, required: Collection[str], optional: Collection[str], where: str) -> None:
    check.keyed(given, [*required, *optional], "key", where or "top level")
    for key in required:
        if key not in given:
            raise InputError(f"{where}.{key}: missing".lstrip("."))


def _fields(given: Any, kind: type, where: str) -> dict[str, Any]:
    """A table's entries, checked against the fields of the class that they will build."""
    fields = [field for field in dataclasses.fields(kind) if field.init]
    required = [f.name for f in fields if f.default is f.default_factory is dataclasses.MISSING]
    if kind is not Model:
        for key in set(check.mapping(given, where)) & {"horizon", "discount", "switching_cost"}:
            raise InputError(f"{where}.{key}: belongs at the top of the file, above every [table]")
    _keys(given, required, [f.name for f in fields if f.name not in required], where)
    return dict(given)


def _demand(spec: Any, where: str, files: list[Path]) -> Any:
    if not isinstance(spec, Mapping):
        return check.number(spec, where, 0)
    if "distribution" in spec:
        return _distribution(spec, where)
    if "history" in spec:
        return _history(spec, where, files)
    check.keyed(spec, ["distribution", "history", "values", "probabilities"], "key", where)
    _keys(spec, ["values"], ["probabilities"], where)
    return Table(**spec)


def _history(spec: Mapping[str, Any], where: str, files: list[Path]) -> Table:
    _keys(spec, ["history", "column"], HISTORY_OPTIONS, where)
    for key, value in spec.items():
        if not isinstance(value, bool if key == "totals" else str) or value == "":
            kind = "true or false" if key == "totals" else "text in quotes"
            raise InputError(f"{where}.{key}: must be {kind}")
    for key, choices in ("decimal", [".", ","]), ("blanks", ["skip", "zero"]):
        if spec.get(key, choices[0]) not in choices:
            raise InputError(f'{where}.{key}: must be "{choices[0]}" or "{choices[1]}"')
    files.append(files[0].parent / spec["history"].replace("\\", "/"))
    options = {key: spec[key] for key in HISTORY_OPTIONS if key in spec}
    try:
        return Table(read_history(files[-1], spec["column"], **options))
    except InputError as error:
        raise InputError(f"{where}: {spec['history']}: {error}") from None


def _distribution(spec: Mapping[str, Any], where: str) -> Any:
    """Only SciPy's distributions can be named: the name is looked up in a table of them."""
    stats = scipy.stats
    kinds = stats.rv_continuous, stats.rv_discrete
    families = {name: item for name, item in vars(stats).items() if isinstance(item, kinds)}
    plain = {"normal": stats.norm, "lognormal": stats.lognorm, "binomial": stats.binom}
    families = plain | {name: families[name] for name in ("poisson", "gamma")} | families
    name = check.known(spec["distribution"], families, "distribution", f"{where}.distribution")
    given = {key: value for key, value in spec.items() if key != "distribution"}
    family = families[name]

    if name == "poisson" and "mu" not in given:
        _keys(given, ["mean"], [], where)
        return family(check.number(given["mean"], f"{where}.mean", 0))
    if name in ("normal", "lognormal") or (name == "gamma" and "a" not in given):
        _keys(given, ["mean", "sd"], [], where)
        mean = check.number(given["mean"], f"{where}.mean", 0 if name == "normal" else 1e-12)
        sd = check.number(given["sd"], f"{where}.sd", 1e-12)
        if name == "gamma":
            return family((mean / sd) ** 2, scale=sd**2 / mean)
        spread = math.log1p((sd / mean) ** 2) if name == "lognormal" else 0
        return (
            family(spread**0.5, scale=mean / math.exp(spread / 2)) if spread else family(mean, sd)
        )

    shapes = (family.shapes or "").replace(",", " ").split()
    _keys(given, shapes, ["loc", "scale"] if isinstance(family, kinds[0]) else ["loc"], where)
    for key, value in given.items():
        listed = name == "poisson_binom" and key == "p"
        for item in check.sequence(value, f"{where}.p") if listed else [value]:
            check.number(item, f"{where}.{key}")
    try:
        with warnings.catch_warnings(action="ignore"):
            return family(**given)
    except (ValueError, TypeError, ArithmeticError) as error:
        raise InputError(f"{where}: SciPy cannot use these parameters ({error})") from None
