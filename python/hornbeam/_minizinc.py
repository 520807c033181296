"""MiniZinc models and their solutions."""

import difflib
import json
import os
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from ._data import decode, encode
from ._errors import Event, ProgramWarning, report
from ._page import Page, page, searches
from ._process import Process

Status = Literal["unknown", "satisfied", "all_solutions", "optimal", "unsatisfiable", "unbounded"]
Source = str | os.PathLike[str]
Data = Mapping[str, Any] | Source


class Solution(dict[str, Any]):
    """The values of a model's decision variables, by name."""

    objective: int | float | None
    bound: int | float | None
    """What the objective had been proved not to beat. That of the last solution is set again when the search ends."""
    status: Status
    """`satisfied`, until the search ends: then the last solution takes the search's status."""
    output: str | None
    """The text of the model's output items, if it has any."""
    checker: str | None
    """What the solution checker says of it, if there is one among the models."""


class Goal(NamedTuple):
    """A goal of a `goal_hierarchy`, and whether it is proved that no solution is better in it or in an earlier one."""

    value: int | float
    optimal: bool


class Search(Iterator[Solution]):
    """The solutions of a model as they are found. With an objective, each is better than the one before.

    `status`, `objective` and `bound` say what is known so far. The search ends when this is closed or dropped.
    """

    def __init__(self, request: Event, given: set[str]) -> None:
        self.status: Status = "unknown"
        self.objective: int | float | None = None
        self.bound: int | float | None = None
        self.statistics: dict[str, int | float] = {}
        """`time` in seconds, `nodes` and `nSolutions` so far, and at the end all that `hornbeam solve -s` prints."""
        self.goals: list[Goal] = []
        """At the end, each goal of a `goal_hierarchy` in the best solution."""
        self.core: list[str] | None = None
        """If there is no solution: those arguments of `assume` that are enough for that."""
        self._latest: Solution | None = None
        self._types: Event = {}
        self._process = Process()
        self._process.send(request)
        # Faults in the model are raised by `solve` itself.
        if compiled := self._until("compiled"):
            self._types = json.loads(compiled["types"])["var_types"]["vars"]
            for name in sorted(given - self._types.keys()):
                near = difflib.get_close_matches(str(name), self._types.keys() - given, 1)
                hint = f": did you mean `{near[0]}`?" if near else ""
                warnings.warn(f"the model has no parameter `{name}`{hint}", ProgramWarning, stacklevel=3)

    def _update(self, event: Event) -> None:
        self.objective, self.bound = (_number(event.get(key)) for key in ("objective", "bound"))
        self.status = event.get("status", "satisfied" if event["count"] else "unknown")
        figures = {name: _figure(text) for name, text in event.get("statistics", {}).items()}
        self.statistics = {
            "time": event["seconds"],
            "nodes": event.get("nodes", 0),
            **figures,
            "nSolutions": event["count"],
        }
        self.goals = [Goal(_figure(value), is_optimal) for value, is_optimal in event.get("goals", [])]
        self.core = event.get("core")

    def _until(self, kind: str) -> Event | None:
        try:
            while self._process.close.alive:
                event = self._process.receive()
                report([event], stacklevel=5)
                if "count" in event:
                    self._update(event)
                if event["type"] == kind:
                    return event
                if "last" in event:
                    self.close()
                    if self._latest is not None:
                        self._latest.status, self._latest.bound = self.status, self.bound
        except BaseException:
            self.close()
            raise
        return None

    def __next__(self) -> Solution:
        event = self._until("solution")
        if event is None:
            raise StopIteration
        fields = json.loads(event["text"])
        output = fields.pop("_output", None)
        solution = Solution({name: decode(value, self._types.get(name, {})) for name, value in fields.items()})
        solution.objective, solution.bound, solution.status = self.objective, self.bound, self.status
        solution.output, solution.checker = output, event["checker"]
        self._latest = solution
        return solution

    def best(self) -> Solution | None:
        """Runs the search to its end, and gives its last solution. After Ctrl-C, it gives the last one so far."""
        for _ in self:
            pass
        return self._latest

    def close(self) -> None:
        """Ends the search."""
        self._process.close()

    def __enter__(self) -> "Search":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _number(text: str | None) -> int | float | None:
    """Nothing for an objective that is no number."""
    for kind in (int, float):
        try:
            return kind(text or "")
        except ValueError:
            pass
    return None


def _figure(text: str) -> int | float:
    return int(text) if text.lstrip("-").isdigit() else float(text)


def _listed(items: Any) -> list[Any]:
    return [] if items is None else list(items) if isinstance(items, list | tuple) else [items]


def _is_path(text: str) -> bool:
    if not re.fullmatch(r".*\.(mzn|mzc|dzn|fzn|json)", text, re.IGNORECASE):
        return False
    # A line of MiniZinc may end in a comment that names a file.
    return ";" not in text.partition("%")[0] or os.path.exists(text)


def _inputs(model: Source | Sequence[Source], data: Data | Sequence[Data] | None) -> Event:
    load, files = [], {}
    for stem, extension, items in (("model", "mzn", model), ("data", "dzn", data)):
        for number, item in enumerate(_listed(items), 1):
            name = stem if number == 1 else f"{stem} {number}"
            if isinstance(item, Mapping):
                # Each has a file of its own, so that an error's place names it.
                texts = {f"{name}[{key}].json": json.dumps(encode({key: value})) for key, value in item.items()}
            elif isinstance(item, str) and not _is_path(item):
                texts = {f"{name}.{extension}": item}
            else:
                load.append(os.fspath(item))
                continue
            load += texts
            files.update(texts)
    return {"load": load, "files": files}


def solve(
    model: Source | Sequence[Source],
    data: Data | Sequence[Data] | None = None,
    *,
    all_solutions: bool = False,
    time_limit: float | None = None,
    free_search: bool = False,
    threads: int = 1,
    seed: int | None = None,
    include_dirs: Source | Sequence[Source] = (),
    warm_start: Mapping[str, Any] | Source | None = None,
    rel_gap: float | None = None,
    abs_gap: float | None = None,
) -> Search:
    """Compiles a model, and starts to search for its solutions.

    A model is a path or MiniZinc text. Data is a dict, a path or `.dzn` text. A `str` counts as a path if it is one
    line that ends in `.mzn`, `.mzc`, `.dzn`, `.fzn` or `.json`. Both may be lists. `time_limit` is in seconds.

    `warm_start` is an earlier `Solution`, a part of one, or the path of an earlier run's output. The search ends once
    the bound is within the share `rel_gap` of the best objective value, or within `abs_gap` of it.
    """
    options = {
        "exact": True,
        "all": bool(all_solutions),
        "free": bool(free_search),
        "include": list(map(os.fspath, _listed(include_dirs))),
    }
    gaps = {"relative_gap": rel_gap, "absolute_gap": abs_gap}
    numbers, inputs = encode({"time_limit": time_limit, "threads": threads, "seed": seed, **gaps}), _inputs(model, data)
    if isinstance(warm_start, Mapping):
        inputs["files"]["warm_start"], warm_start = json.dumps(encode(warm_start, "warm_start")), "warm_start"
    inputs["start"] = list(map(os.fspath, _listed(warm_start)))
    given = {name for item in _listed(data) if isinstance(item, Mapping) for name in item}
    return Search({"do": "solve", "mode": "json", "types": True, **inputs, **options, **numbers}, given)


def compare(
    model: Source | Sequence[Source],
    data: Data | Sequence[Data] | None = None,
    *,
    time_limit: float | None = None,
    strategies: str | Sequence[str] = (),
    first: bool = False,
    versus: Source | Sequence[Source] = (),
    subset: bool = False,
    sweep: tuple[str, range] | None = None,
    tree: bool = False,
    arcs: bool = False,
) -> Page:
    """A model under each search strategy, or beside the models `versus`, with `time_limit` seconds for each run.

    The options are the flags of `hornbeam compare`. A sweep is such as `("n", range(4, 9))`.
    """
    inputs, rivals = _inputs(model, data), []
    for number, rival in enumerate(_listed(versus), 2):
        is_text = isinstance(rival, str) and not _is_path(rival)
        rivals.append(f"version {number}.mzn" if is_text else os.fspath(rival))
        inputs["files"].update({rivals[-1]: rival} if is_text else {})
    options = searches(strategies, sweep, first=first, subset=subset, tree=tree, arcs=arcs)
    request = {"do": "compare", **inputs, "time_limit": time_limit, "versus": rivals, **options}
    return page(request, reports_loading=True)
