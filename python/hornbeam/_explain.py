"""Why a MiniZinc model has no solution."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from ._data import encode
from ._errors import report
from ._minizinc import Data, Source, _inputs, _listed
from ._process import Process


@dataclass(frozen=True)
class Constraint:
    """One constraint of a model, at one value of each generator around it."""

    filename: str
    line: int
    text: str
    name: str | None
    indices: dict[str, str]
    data: dict[str, str | None]
    """Each parameter or item that it reads, with its value as MiniZinc writes it, unless that is long."""


@dataclass(frozen=True)
class Explanation:
    """Constraints that conflict, or that have to be dropped. As a string it is what the command line prints."""

    constraints: list[Constraint]
    minimal: bool
    """Whether it is proved that each is needed, and of a repair that fewer will not do."""
    text: str

    def __str__(self) -> str:
        return self.text


def explain(
    model: Source | Sequence[Source],
    data: Data | Sequence[Data] | None = None,
    *,
    repair: bool = False,
    time_limit: float | None = None,
    include_dirs: Source | Sequence[Source] = (),
) -> Explanation | None:
    """A minimal set of constraints that cannot all hold, or `None` if the model has a solution.

    With `repair` it gives the fewest constraints to drop for a solution. The other arguments are those of `solve`.
    """
    options = {"repair": bool(repair), "include": list(map(os.fspath, _listed(include_dirs)))}
    request = {"do": "explain", **_inputs(model, data), "free": True, **options, **encode({"time_limit": time_limit})}
    process = Process()
    try:
        process.send(request)
        while "last" not in (event := process.receive()):
            report([event])
        report([event])
    finally:
        process.close()
    if event["status"] == "unknown":
        return Explanation([], False, "Time ran out before it was known whether there is a solution.\n")
    if found := event.get("explanation"):
        return Explanation([Constraint(**fields) for fields in found["constraints"]], found["minimal"], event["text"])
    return None
