"""Python's values to and from MiniZinc's JSON, which the compiler fits to the declared types and index sets."""

import enum
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import Error
from ._terms import in_order


def _labels(index: Any, place: str) -> list[Any] | None:
    """The labels of a pandas index. Nothing where its order is all there is to go by."""
    if len(index) == 0:
        return None
    if index.nlevels > 1 or all(isinstance(label, str | enum.Enum) for label in index):
        if not index.is_unique:
            raise Error(f"{place} has the label {index[index.duplicated()][0]!r} twice")
        return list(index)
    # Labels that rise, such as row numbers, put the values in the order that they are in.
    if index.is_monotonic_increasing:
        return None
    raise ValueError(
        f"the labels of {place} are neither names nor rising: "
        "give `.sort_index().values.tolist()` for the order of the labels, or `.values.tolist()` for that of the rows"
    )


def _by_label(labels: list[Any] | None, items: Iterable[Any]) -> Any:
    return list(items) if labels is None else dict(zip(labels, items, strict=True))


def _plain(value: Any, place: str) -> Any:
    """Lists and dicts for the values of NumPy and pandas, neither of which is imported."""
    if not hasattr(value, "iloc"):
        return value.tolist() if hasattr(value, "tolist") else value
    rows = _labels(value.index, place)
    if value.ndim == 1:
        return _by_label(rows, value.tolist())
    # Column by column, since a row would give all its items one type.
    names, columns = _labels(value.columns, place), [column.tolist() for _, column in value.items()]
    return _by_label(rows, (_by_label(names, (column[at] for column in columns)) for at in range(len(value))))


def _key(key: Any) -> str:
    return key.name if isinstance(key, enum.Enum) else str(key)


def _members(fields: Mapping[Any, Any], place: str) -> dict[str, Any]:
    """A tuple as a key stands for a key in each dimension."""
    members: dict[str, Any] = {}
    for key, item in fields.items():
        *outer, last = map(_key, key if isinstance(key, tuple) and key else (key,))
        row = members
        for label in outer:
            row = row.setdefault(label, {})
        if not isinstance(row, dict) or last in row:
            raise ValueError(f"{place} has two values for {key!r}")
        row[last] = encode(item, f"{place}[{key!r}]")
    return members


def encode(value: Any, place: str = "data") -> Any:
    """`place` is the way to the value, for a message."""
    match _plain(value, place):
        case enum.EnumMeta() as cases:
            # An alias is a second name for a case.
            named: Mapping[str, enum.Enum] = cases.__members__
            return [name for name in named if named[name].name == name]
        case enum.Enum() as case:
            return {"e": case.name}
        case None | int() | str() as plain:
            return plain
        case numbers.Real() as number:
            if not math.isfinite(number):
                raise ValueError(f"MiniZinc's data cannot hold {number}, which is {place}")
            return float(number)
        case range(start=start, stop=stop, step=1) if start < stop:
            return {"set": [[start, stop - 1]]}
        case set() | frozenset() as members:
            return {"set": [encode(member, f"a member of {place}") for member in in_order(members)]}
        case list() | tuple() | range() as items:
            return [item if type(item) is int else encode(item, f"{place}[{at}]") for at, item in enumerate(items)]
        case Mapping() as fields:
            return _members(fields, place)
    raise TypeError(f"MiniZinc has nothing for a value of type {type(value).__name__}, which is {place}")


def decode(json: Any, kind: Mapping[str, Any], depth: int = 0) -> Any:
    """`kind` is the declared type, as `--model-types-only` gives it. `depth` of its dimensions have been entered."""
    if depth < kind.get("dim", 0):
        return [decode(item, kind, depth + 1) for item in json]
    match kind.get("type"), json:
        case "tuple", list():
            return tuple(map(decode, json, kind["field_types"]))
        case "array", list():
            return decode(json, kind["element_type"])
        case "record", dict():
            return {name: decode(item, kind["field_types"][name]) for name, item in json.items()}
        case _, list():
            return [decode(item, {}) for item in json]
        case _, {"set": members}:
            runs = (range(it[0], it[1] + 1) if isinstance(it, list) else [decode(it, {})] for it in members)
            return {member for run in runs for member in run}
        case _, {"c": constructor, "e": argument}:
            return f"{constructor}({decode(argument, {})})"
        case _, {"e": name, "i": position}:
            return f"to_enum({name},{position})"
        case _, {"e": name}:
            return name
        case "float", int():
            return float(json)
    return json
