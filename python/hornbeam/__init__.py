"""CLP(FD) Prolog and MiniZinc from Python.

>>> import hornbeam
>>> hornbeam.solve("int: n; var 1..n: x; constraint x * x = n;", {"n": 49}).best()["x"]
7
>>> next(hornbeam.Prolog().query("length(List, N)", List=["a", "b"]))["N"]
2
"""

from typing import Any

from ._errors import Error, ProgramWarning
from ._explain import Constraint, Explanation, explain
from ._logic import compose, generality, logic, substitute, unify
from ._minizinc import Goal, Search, Solution, Status, compare, solve
from ._page import Page
from ._prolog import Answer, Prolog
from ._terms import String, Term, Variable

__all__ = [
    "Answer",
    "Constraint",
    "Error",
    "Explanation",
    "Goal",
    "Page",
    "ProgramWarning",
    "Prolog",
    "Search",
    "Solution",
    "Status",
    "String",
    "Term",
    "Variable",
    "compare",
    "compose",
    "explain",
    "generality",
    "logic",
    "solve",
    "substitute",
    "unify",
]


def load_ipython_extension(shell: Any) -> None:
    """Adds the cells `%%prolog` and `%%minizinc`. `%load_ext hornbeam` calls this."""
    from ._cells import Cells

    Cells(shell).register()
