from pathlib import Path
from typing import Any

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell
from nbclient import NotebookClient

from hornbeam import Prolog
from hornbeam._cells import split


def test_the_example_notebook() -> None:
    notebook = nbformat.read(Path(__file__).parents[1] / "example.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, startup_timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    printed = "".join(output.text for output in outputs if output.output_type == "stream")
    for expected in ["Child = dora ;\nChild = emil.", "status: optimal, objective: 46, bound: 46", "[2, 4, 1, 3]"]:
        assert expected in printed
    assert "warning" not in printed
    tree, comparison = (output.data for output in outputs if output.output_type == "display_data")
    assert "success: P = clara" in tree["text/plain"] and "runs agree" in comparison["text/plain"]
    assert "<iframe sandbox" in tree["text/html"] and "generate-and-test" in comparison["text/html"]


def test_a_cell_is_split_at_its_queries() -> None:
    clauses, queries = split(Prolog(), "a('\n?- no. ').\n?- X =.. ['a. b', 0'.],\n  Y = 1.5. % c\nb.\n?- last")
    assert queries == ["X =.. ['a. b', 0'.],\n  Y = 1.5.", "last"]
    assert [line.strip() for line in clauses.split("\n")] == ["a('", "?- no. ').", "", "% c", "b.", ""]


def test_a_query_may_follow_a_clause_on_its_line_or_a_number_with_a_quote() -> None:
    assert split(Prolog(), "p(1). ?- p(X). q(16'ff).\n?- q(Y).")[1] == ["p(X).", "q(Y)."]


def test_an_edited_cell_replaces_its_clauses(capsys: pytest.CaptureFixture[str]) -> None:
    shell: Any = InteractiveShell.instance()
    shell.run_cell("%load_ext hornbeam")
    for identity in ("one cell", None):
        shell.run_cell("%%prolog --reset\np(1). p(2).", cell_id=identity)
        shell.run_cell("%%prolog\np(3).\n?- p(X).\n?- p(1).", cell_id=identity)
        assert capsys.readouterr().out == "?- p(X).\nX = 3.\n?- p(1).\nfalse.\n"
    failed = shell.run_cell("%%minizinc\nvar 1..3: x;\nconstraint y;")
    assert failed.error_in_exec.line == 3
