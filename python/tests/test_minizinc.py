import enum
import itertools
from pathlib import Path

import numpy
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
    with pytest.raises(hornbeam.Error, match="as a list"):
        hornbeam.solve("enum E = {a}; array[E] of int: w;", {"w": {"a": 1}})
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
