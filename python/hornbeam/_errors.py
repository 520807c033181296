"""Errors and warnings."""

import warnings
from collections.abc import Iterable
from typing import Any

Event = dict[str, Any]


class Error(Exception):
    """A fault in a program, a model, their data or a query.

    `file`, `line` and `column` give as much of its place as is known, counted from 1. A syntax error in a query has
    no `file`. `ball` is the text of the term that a Prolog goal has thrown.
    """

    __module__ = "hornbeam"

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        ball: str | None = None,
    ) -> None:
        super().__init__(message)
        self.file, self.line, self.column, self.ball = file, line, column, ball


class ProgramWarning(UserWarning):
    """Something in a program or a model that is allowed, but is probably a mistake."""

    __module__ = "hornbeam"


def report(events: Iterable[Event], stacklevel: int = 3) -> None:
    """Gives the warnings among some events, and raises their errors as one, at the place of the first."""
    errors = []
    for event in events:
        if event["type"] == "warning":
            warnings.warn(event["message"], ProgramWarning, stacklevel)
        elif event["type"] == "error":
            errors.append(event)
    if errors:
        message = "\n".join(error["message"] for error in errors)
        raise Error(message, *(errors[0].get(key) for key in ("file", "line", "column", "ball")))
