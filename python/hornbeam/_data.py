"""Python's values to and from MiniZinc's JSON, which the compiler fits to the declared types and index sets."""

import enum
import math
import numbers
from collections.abc import Mapping
from typing import Any

from ._terms import in_order


def encode(value: Any) -> Any:
    match value.tolist() if hasattr(value, "tolist") else value:
        case enum.EnumMeta() as cases:
            return list(cases.__members__)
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
        case set() | frozenset() | range() as members:
            return {"set": [encode(member) for member in in_order(members)]}
        case list() | tuple() as items:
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
