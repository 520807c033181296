"""Prolog's terms as Python's values."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

# The JSON reader takes 128 levels, of which a compound term needs two.
MOST_DEPTH = 60


class String(str):
    """A Prolog string. A plain `str` is an atom."""


@dataclass(frozen=True)
class Variable:
    """An unbound variable in an answer. Within one answer, equal numbers mean the same variable."""

    number: int


@dataclass(frozen=True, init=False, repr=False)
class Term:
    """A compound term: `Term("point", 1, 2)` is `point(1, 2)`."""

    name: str
    args: tuple[Any, ...]

    def __init__(self, name: str, *args: Any) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "args", args)

    def __repr__(self) -> str:
        return f"Term({', '.join(map(repr, (self.name, *self.args)))})"


def encode(value: Any, depth: int = 0) -> Any:
    if depth > MOST_DEPTH:
        raise ValueError(f"a value for Prolog may nest only {MOST_DEPTH} deep")
    match value.tolist() if hasattr(value, "tolist") else value:
        case bool(truth):
            return "true" if truth else "false"
        case int(number) if -(2**63) <= number < 2**63:
            return number
        case numbers.Rational() as number:
            # `Decimal` has no limit on the number of digits, as `str` of an integer has.
            return {"exact": f"{Decimal(int(number.numerator))}/{Decimal(int(number.denominator))}"}
        case float(number):
            return {"float": repr(number)}
        case String() as text:
            return {"string": text}
        case str(name):
            return name
        case Term(str(name), args):
            return {"name": name, "args": [encode(arg, depth + 1) for arg in args]}
        case list() | tuple() | range() | set() | frozenset() as items:
            return [encode(item, depth + 1) for item in in_order(items)]
        case Mapping() as pairs:
            return [encode(Term("-", *pair), depth + 1) for pair in pairs.items()]
    raise TypeError(f"Prolog has no term for a value of type {type(value).__name__}")


def in_order(items: Any) -> Any:
    """The members of a set in an order that is the same in every run."""
    if not isinstance(items, set | frozenset):
        return items
    try:
        return sorted(items)
    except TypeError:
        return sorted(items, key=repr)


def decode(json: Any) -> Any:
    match json:
        case list():
            return list(map(decode, json))
        case {"name": name, "args": args}:
            return Term(name, *map(decode, args))
        case {"float": text}:
            return float(text)
        case {"exact": text}:
            above, *below = (int(Decimal(part)) for part in text.split("/"))
            return Fraction(above, below[0]) if below else above
        case {"string": text}:
            return String(text)
        case {"variable": number}:
            return Variable(number)
    return json
