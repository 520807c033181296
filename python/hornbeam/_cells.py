"""The notebook cells `%%prolog` and `%%minizinc`."""

import argparse
import contextlib
import shlex
import sys
import warnings
from collections.abc import Iterator
from typing import Any, NoReturn

from IPython.core.error import UsageError
from IPython.display import display

from ._errors import Error, ProgramWarning
from ._minizinc import compare, solve
from ._prolog import Prolog


def split(prolog: Prolog, cell: str) -> tuple[str, list[str]]:
    """The clauses of a cell, each on the line that it had, and its queries. Prolog's own reader finds them."""
    reply = prolog._ask({"do": "split", "text": cell})[-1]
    return reply["clauses"], reply["queries"]


class _Options(argparse.ArgumentParser):
    def __init__(self, name: str) -> None:
        super().__init__(name, add_help=False)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}\n{self.format_usage()}")


@contextlib.contextmanager
def _plainly() -> Iterator[None]:
    """Shows errors and warnings without Python's places, which say nothing about the cell."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", ProgramWarning)
        warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
        try:
            yield
        except Error as error:
            lines = f"error: {error}".splitlines()
            vars(error)["_render_traceback_"] = lambda: lines
            raise


class Cells:
    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._prolog: Prolog | None = None
        # The number of each Prolog cell, by the identity that the notebook gives it.
        self._numbers: dict[object, int] = {}
        self._identity: str | None = None

    def register(self) -> None:
        self._shell.events.register("pre_run_cell", self._note)
        for cell in (self.prolog, self.minizinc):
            self._shell.register_magic_function(cell, "cell")

    def _note(self, info: object) -> None:
        self._identity = getattr(info, "cell_id", None)

    def prolog(self, line: str, cell: str) -> None:
        """Adds the cell's clauses to the notebook's program, and answers the queries in it, which start with `?-`.

        -n COUNT    the most answers to show, 10 by default
        --tree      draw each query's SLD tree
        --compare   run one query under each search strategy, or compare several as versions
        --reset     start from an empty program
        """
        options = _Options("%%prolog")
        options.add_argument("-n", type=int, default=10, metavar="COUNT")
        options.add_argument("--reset", action="store_true")
        views = options.add_mutually_exclusive_group()
        for flag in ("--tree", "--compare"):
            views.add_argument(flag, action="store_true")
        args = options.parse_args(shlex.split(line))
        self._prolog = self._prolog or Prolog()
        clauses, queries = split(self._prolog, cell)
        if args.n < 1 or ((args.tree or args.compare) and not queries):
            options.error("-n must be at least 1" if args.n < 1 else "the cell needs a query, which starts with ?-")
        if args.reset:
            self._prolog, self._numbers = Prolog(), {}
        with _plainly():
            if clauses.strip() or self._identity in self._numbers:
                number = self._numbers.setdefault(self._identity or cell, len(self._numbers) + 1)
                # The cell's first line is `%%prolog`.
                self._prolog.consult_text("\n" + clauses, f"cell {number}")
            if args.compare:
                display(self._prolog.compare(*queries))
            elif args.tree:
                display(*map(self._prolog.tree, queries))
            else:
                for query in queries:
                    print(f"?- {query}")
                    _print_answers(self._prolog, query, args.n)

    def minizinc(self, line: str, cell: str) -> None:
        """Solves the cell's model, and shows its solutions as they come.

        -a            all solutions
        -f            free search
        -t SECONDS    a time limit
        --data NAME   take the data from this Python variable
        --into NAME   put the list of solutions in this Python variable
        --compare     run the model under each search strategy
        """
        options = _Options("%%minizinc")
        for flag in ("-a", "-f", "--compare"):
            options.add_argument(flag, action="store_true")
        options.add_argument("-t", type=float, metavar="SECONDS")
        for flag in ("--data", "--into"):
            options.add_argument(flag, metavar="NAME")
        args, variables = options.parse_args(shlex.split(line)), self._shell.user_ns
        if args.data and args.data not in variables:
            options.error(f"there is no variable `{args.data}`")
        if args.compare and (args.a or args.f or args.into):
            options.error("--compare goes only with -t and --data")
        model, data = "\n" + cell, variables.get(args.data)
        with _plainly():
            if args.compare:
                display(compare(model, data, time_limit=args.t))
                return
            with solve(model, data, all_solutions=args.a, free_search=args.f, time_limit=args.t) as search:
                if args.into:
                    variables[args.into] = []
                for solution in search:
                    if args.into:
                        variables[args.into].append(solution)
                    listed = "\n".join(f"{name} = {value}" for name, value in solution.items())
                    print(listed if solution.output is None else solution.output.rstrip("\n"), "-" * 10, sep="\n")
            facts = {"status": search.status, "objective": search.objective, "bound": search.bound}
            print(", ".join(f"{name}: {value}" for name, value in facts.items() if value is not None))


def _print_answers(prolog: Prolog, query: str, most: int) -> None:
    # The text is all that is needed, and every answer has one.
    with contextlib.closing(prolog._replies(query, {})) as answers:
        for count, answer in enumerate(answers, 1):
            print(answer["text"] + (" ;" if answer["more"] else "."))
            if not answer["more"]:
                return
            if count == most:
                print("% there may be more answers: -n says how many to show")
                return
    print("false.")
