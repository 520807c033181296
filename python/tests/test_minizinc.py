import enum
import itertools
import random
from pathlib import Path
from typing import Any

import numpy
import pandas
import pytest

import hornbeam

MODELS = Path(__file__).parents[2] / "models"


def test_all_solutions_come_with_the_status() -> None:
    search = hornbeam.solve(MODELS / "queens.mzn", {"n": 4}, all_solutions=True)
    assert sorted(solution["queen"] for solution in search) == [[2, 4, 1, 3], [3, 1, 4, 2]]
    assert search.status == "all_solutions"


def test_an_optimum_comes_with_its_bound() -> None:
    solutions = list(hornbeam.solve(str(MODELS / "golomb.mzn"), "n = 6;"))
    lengths = [solution["mark"][-1] for solution in solutions]
    assert [solution.objective for solution in solutions] == lengths == sorted(set(lengths), reverse=True)
    assert {solution.status for solution in solutions[:-1]} == {"satisfied"}
    assert (solutions[-1].status, solutions[-1].objective, solutions[-1].bound) == ("optimal", 17, 17)


def test_each_way_to_end_has_a_status() -> None:
    for model, status in [
        ("var 1..3: x;", "satisfied"),
        ("var 1..3: x; constraint x > 3;", "unsatisfiable"),
        ("var float: x; solve maximize x;", "unbounded"),
    ]:
        search = hornbeam.solve(model)
        search.best()
        assert search.status == status
    # No ruler is that short, and the proof is out of reach.
    search = hornbeam.solve([MODELS / "golomb.mzn", "constraint mark[n] < 283;"], {"n": 20}, time_limit=0.2)
    assert (search.best(), search.status) == (None, "unknown")


def test_solutions_are_lazy() -> None:
    with hornbeam.solve("array[1..60] of var bool: b;", all_solutions=True) as search:
        assert len({tuple(solution["b"]) for solution in itertools.islice(search, 5)}) == 5
    assert (list(search), search.status) == ([], "satisfied")


def test_data_goes_in_and_comes_back() -> None:
    class Colour(enum.Enum):
        Red = 1
        Green = 2

    declared = {
        "Colour": ("Colour", Colour.Green, "Green"),
        "set of Colour": ("set of Colour", {"Red", "Green"}, {"Red", "Green"}),
        "matrix": ("array[0..1, 1..3] of int", numpy.arange(6).reshape(2, 3), [[0, 1, 2], [3, 4, 5]]),
        "floats": ("array[1..2] of float", numpy.array([0.5, 2], dtype=numpy.float32), [0.5, 2.0]),
        "scalar": ("int", numpy.int8(-3), -3),
        "truths": ("array[1..2] of bool", numpy.array([True, False]), [True, False]),
        "sets": (
            "array[1..4] of set of 0..9",
            [{1, 2, 3, 7}, range(2, 4), range(0), set()],
            [{1, 2, 3, 7}, {2, 3}, set(), set()],
        ),
        "optional": ("array[1..2] of opt 1..5", [None, 4], [None, 4]),
        "pairs": ("array[1..1] of tuple(int, bool)", [(1, True)], [(1, True)]),
        "record": ("record(int: e, int: c)", {"e": 1, "c": 2}, {"e": 1, "c": 2}),
    }
    for name, (kind, given, expected) in declared.items():
        model = f"enum Colour; {kind}: given; any: found :: output = given;"
        solution = hornbeam.solve(model, {"Colour": Colour, "given": given}).best()
        assert solution == {"found": expected}, name
        assert type(solution["found"]) is type(expected), name


def echo(kind: str, value: Any) -> Any:
    solution = hornbeam.solve(f"enum E = {{Ann, Bo}}; {kind}: a :: output;", {"a": value}).best()
    assert solution is not None
    return solution["a"]


def test_a_matrix_must_have_the_declared_shape() -> None:
    for shape in [(3, 2), (6, 1), (1, 6)]:
        with pytest.raises(hornbeam.Error, match="declared over"):
            echo("array[1..2, 1..3] of int", numpy.arange(6).reshape(shape))


def test_a_series_is_read_by_its_labels() -> None:
    named = pandas.Series({"Bo": 10, "Ann": 30})
    assert echo("array[E] of int", named) == [30, 10]
    rows = pandas.Series([5, 1, 3])
    assert echo("array[1..3] of int", rows) == [5, 1, 3]
    assert echo("array[1..2] of int", rows[rows > 1]) == [5, 3]
    for kind, value in [
        ("array[1..2] of int", named),
        ("array[E] of int", pandas.Series({"Ann": 1, "Cy": 2})),
        ("array[E] of int", pandas.Series([1, 2], index=["Bo", "Bo"])),
        ("array[E] of int", pandas.Series({"Bo": 1})),
    ]:
        with pytest.raises(hornbeam.Error):
            echo(kind, value)
    with pytest.raises(ValueError, match="labels"):
        echo("array[1..3] of int", rows.sort_values())


def test_values_keep_their_order_their_fields_and_their_digits() -> None:
    assert echo("array[1..3] of int", range(9, 0, -4)) == [9, 5, 1]
    assert echo("set of int", range(9, 0, -4)) == {1, 5, 9}
    nested = [[{"e": 1, "t": (2, 3.0)}]]
    assert echo("array[1..1] of array[1..1] of record(int: e, tuple(int, float): t)", nested) == nested
    draw = random.Random(1)
    floats = [draw.random() * 10.0 ** draw.randint(-20, 20) for _ in range(500)]
    assert echo("array[int] of float", floats) == floats
    best = hornbeam.solve("float: f; var 0..1: x; solve maximize f * x;", {"f": 0.1 + 0.2}).best()
    assert best is not None and best.objective == 0.1 + 0.2


def test_an_alias_is_no_case() -> None:
    size = enum.Enum("size", [("Small", 1), ("Tiny", 1), ("Large", 2)])
    found = hornbeam.solve("enum S; S: s; any: rest :: output = S diff {s};", {"S": size, "s": size["Tiny"]}).best()
    assert found == {"rest": {"Large"}}


def test_a_path_may_look_like_a_comment(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    for name in ["%a.mzn", "b;c.mzn"]:
        Path(name).write_text("var 2..2: x;")
        assert hornbeam.solve(name).best() == {"x": 2}
    assert hornbeam.solve("var 1..1: x; % as in a.mzn").best() == {"x": 1}
    with pytest.raises(hornbeam.Error, match="cannot read"):
        hornbeam.solve("%missing.mzn")


def test_text_in_data_stays_text() -> None:
    text = '"; constraint false; % \\(1) é'
    solution = hornbeam.solve("string: s; output [s];", {"s": text}).best()
    assert solution is not None and solution.output == text


def test_errors_have_their_place() -> None:
    with pytest.raises(hornbeam.Error, match="limit") as caught:
        hornbeam.solve("var 1..3: x;\nconstraint x > limit;")
    assert (caught.value.file, caught.value.line, caught.value.column) == ("model.mzn", 2, 16)
    with pytest.raises(hornbeam.Error, match=r"data\[n\]"):
        hornbeam.solve("int: n;", {"n": "many"})
    with pytest.raises(hornbeam.Error, match="missing.mzn"):
        hornbeam.solve("missing.mzn")
    with pytest.raises(hornbeam.Error, match="time_limit"):
        hornbeam.solve("", time_limit=-1)
    with pytest.raises(TypeError, match="object"):
        hornbeam.solve("int: n;", {"n": object()})
    with pytest.warns(hornbeam.ProgramWarning, match="no parameter `m`"):
        hornbeam.solve("opt int: n;", {"m": 1})


def test_a_comparison() -> None:
    page = hornbeam.compare(MODELS / "queens.mzn", {"n": 4})
    assert "runs agree" in page.text and page.html.startswith("<!doctype html>")


def test_a_checker_reports_on_each_solution() -> None:
    search = hornbeam.solve([MODELS / "queens.mzn", MODELS / "queens.mzc.mzn"], {"n": 4}, all_solutions=True)
    assert [solution.checker for solution in search] == ["CORRECT\n"] * 2
    assert next(hornbeam.solve("var 1..1: x;")).checker is None
