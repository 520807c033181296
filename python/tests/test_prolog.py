import itertools
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import numpy
import pytest

from hornbeam import Error, ProgramWarning, Prolog, String, Term, Variable

MODELS = Path(__file__).parents[2] / "models"


@pytest.fixture
def prolog() -> Iterator[Prolog]:
    with Prolog() as prolog:
        yield prolog


def test_answers_are_sought_only_when_asked_for(prolog: Prolog, capsys: pytest.CaptureFixture[str]) -> None:
    answers = prolog.query("between(1, inf, N), write(N)")
    assert list(itertools.islice(answers, 3)) == [{"N": 1}, {"N": 2}, {"N": 3}]
    assert capsys.readouterr().out == "123"
    assert (list(prolog.query("true")), list(prolog.query("fail"))) == ([{}], [])


def test_a_file_and_its_constraints(prolog: Prolog) -> None:
    prolog.consult(MODELS / "queens.pl")
    assert [it["Rows"] for it in prolog.query("queens(N, Rows)", N=4)] == [[2, 4, 1, 3], [3, 1, 4, 2]]
    answer = next(prolog.query("X in 1..3, Y = f(X, _)"))
    assert (answer, answer.residuals) == ({"X": Variable(0), "Y": Term("f", Variable(0), Variable(1))}, ["X in 1..3"])


def test_values_go_in_as_data_and_come_back(prolog: Prolog) -> None:
    numbers = [-(2**63), 2**63, 7**9000, Fraction(-1, 3), 0.1 + 0.2, 1e300, float("inf")]
    for value in [*numbers, "a'), halt, ('", "X", "", "é🌳\n", String("s"), [], [[1], "a"], Term("f", Term("g"), [2])]:
        found = next(prolog.query("copy_term(In, Out)", In=value))["Out"]
        assert found == value and type(found) is type(value)
    given = [True, (1, 2), {3, 1}, {"k": 1}, numpy.arange(2)]
    assert next(prolog.query("X = Y", X=given))["Y"] == ["true", [1, 2], [1, 3], [Term("-", "k", 1)], [0, 1]]
    with pytest.raises(TypeError, match="NoneType"):
        prolog.query("X = 1", X=None)
    with pytest.raises(Error, match="no variable Y"):
        next(prolog.query("X = 1", Y=1))
    with pytest.raises(Error, match="cyclic"):
        next(prolog.query("X = f(X)"))


def test_queries_nest(prolog: Prolog) -> None:
    pairs = [(a["X"], b["Y"]) for a in prolog.query("between(1, 2, X)") for b in prolog.query("between(X, 2, Y)", **a)]
    assert pairs == [(1, 1), (1, 2), (2, 2)]
    for _ in range(300):
        assert next(prolog.query("repeat")) == {}
    first, second = prolog.query("repeat"), prolog.query("repeat")
    next(first), next(second), next(first)
    with pytest.raises(Error, match="was closed"):
        next(second)
    assert next(first) == {}


def test_a_dropped_query_runs_its_cleanup(prolog: Prolog, capsys: pytest.CaptureFixture[str]) -> None:
    next(prolog.query("setup_call_cleanup(true, repeat, write(cleaned))"))
    assert capsys.readouterr().out == "cleaned"


def test_errors_have_their_place(prolog: Prolog) -> None:
    with pytest.raises(Error, match="syntax error") as caught:
        prolog.consult_text("good(1).\nbad(X) :-\n  good(X) oops.\nsum(X) :- X is foo + 1.", "p.pl")
    assert (caught.value.file, caught.value.line, caught.value.column) == ("p.pl", 3, 11)
    with pytest.raises(Error) as caught:
        next(prolog.query("sum(X)"))
    assert (caught.value.file, caught.value.line) == ("p.pl", 4)
    assert "type_error(evaluable" in str(caught.value.ball)
    with pytest.raises(Error) as caught:
        next(prolog.query("good(X) here"))
    assert (caught.value.file, caught.value.line, caught.value.column) == (None, 1, 9)
    with pytest.raises(Error, match="missing"):
        prolog.consult("missing.pl")
    with pytest.raises(Error, match="halted"):
        next(prolog.query("halt"))
    with pytest.warns(ProgramWarning, match="Alone"):
        prolog.consult_text("one(Alone).")
    assert list(prolog.query("good(X)")) == [{"X": 1}]


def test_a_closed_prolog_says_so(prolog: Prolog) -> None:
    prolog.close()
    with pytest.raises(Error, match="closed"):
        next(prolog.query("true"))


def test_a_tree_and_a_comparison(prolog: Prolog) -> None:
    prolog.consult(MODELS / "queens.pl")
    prolog.consult_text("colour('<b>'). colour(green).")
    assert "answers: 2" in prolog.tree("colour(X)").text
    assert "<b>" not in prolog.tree("colour(X)")._repr_html_()
    assert "runs agree" in prolog.compare("queens(4, _)").text
