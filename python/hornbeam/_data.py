"""Python's values to and from MiniZinc's JSON, which the compiler fits to the declared types and index sets."""

import enum
import math
import numbers
from collections.abc import Mapping
from typing import Any

from ._terms import in_order


def _labels(value: Any) -> list[Any] | None:
    """The names that label a pandas Series. Nothing where its order is all there is to go by."""
    index: Any = getattr(value, "index", None)
    if not hasattr(index, "is_monotonic_increasing") or not hasattr(value, "tolist") or len(index) == 0:
        return None
    if all(isinstance(label, str | enum.Enum) for label in index):
        return [encode(label) for label in index]
    # Labels that rise, such as row numbers, put the values in the order that they are in.
    if index.nlevels == 1 and index.is_monotonic_increasing:
        return None
    raise ValueError(
        "the labels of this Series are neither names nor rising: "
        "give `.sort_index().tolist()` for the order of the labels, or `.tolist()` for that of the rows"
    )


def encode(value: Any) -> Any:
    if labels := _labels(value):
        return {"_labels": labels, "_items": encode(value.tolist())}
    match value.tolist() if hasattr(value, "tolist") else value:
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
                raise ValueError(f"MiniZinc's data cannot hold {number}")
            return float(number)
        case range(start=start, stop=stop, step=1) if start < stop:
            return {"set": [[start, stop - 1]]}
        case set() | frozenset() as members:
            return {"set": [encode(member) for member in in_order(members)]}
        case list() | tuple() | range() as items:
            return [encode(item) for item in items]
        case Mapping() as fields:
            return {key.name if isinstance(key, enum.Enum) else key: encode(item) for key, item in fields.items()}
    raise TypeError(f"MiniZinc has nothing for a value of type {type(value).__name__}")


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
