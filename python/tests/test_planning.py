from pathlib import Path
from typing import Any

import numpy
import pandas
import pytest

import hornbeam


def echo(kind: str, value: Any) -> Any:
    model = f"enum E = {{Ann, Bo}}; enum D = {{Mon, Tue}}; {kind}: a :: output;"
    solution = hornbeam.solve(model, {"a": value}).best()
    assert solution is not None
    return solution["a"]


def test_tables_and_dicts_are_matched_by_label() -> None:
    table, rows = pandas.DataFrame({"Tue": [4.0, 2.0], "Mon": [3, 1]}, index=["Bo", "Ann"]), [[1, 2], [3, 4]]
    by_pair = {("Bo", "Tue"): 4, ("Ann", "Mon"): 1, ("Bo", "Mon"): 3, ("Ann", "Tue"): numpy.int64(2)}
    for value in [table, table.stack(), by_pair]:
        assert echo("array[E, D] of int", value) == rows
    assert echo("array[E, 1..2] of int", {"Bo": [3, 4], "Ann": [1, 2]}) == rows
    assert echo("array[int, D] of int", table.sort_index().reset_index(drop=True)) == rows
    assert echo("array[1..2, 1..2] of int", pandas.DataFrame(rows)) == rows
    assert echo("array[0..1] of int", {1: 7, numpy.int64(0): 5}) == [5, 7]
    people = pandas.DataFrame({"rate": [2.5, 1.5], "days": [2**60 + 1, 3], "note": ["", ""]}, index=["Bo", "Ann"])
    assert echo("array[E] of record(float: rate, int: days)", people) == [
        {"rate": 1.5, "days": 3},
        {"rate": 2.5, "days": 2**60 + 1},
    ]
    assert echo("int", 3.0) == 3


def test_a_fault_in_data_names_its_element() -> None:
    for kind, value, message in [
        ("array[E, D] of int", {"Ann": [1, 2], "Bo": [3, 4.5]}, r'a\["Bo"\]\[1\]'),
        ("array[E] of int", {"Ann": 1}, "no value for `Bo`"),
        ("array[E] of int", {"Anne": 1, "Bo": 2}, "did you mean `Ann`"),
        ("array[E] of 0..9", {"Ann": 1, "Bo": 20}, r"a\[Bo\]"),
        ("record(int: size)", {"szie": 1}, "the data has `szie`"),
        ("int", 2.5, "expected `int`"),
    ]:
        with pytest.raises(hornbeam.Error, match=message):
            echo(kind, value)
    with pytest.raises(ValueError, match=r"nan, which is data\['a'\]\['Bo'\]\['Mon'\]"):
        echo("array[E, D] of int", pandas.DataFrame({"Mon": [1, None]}, index=["Ann", "Bo"]))


def test_a_misspelt_key_gets_a_suggestion() -> None:
    with pytest.raises(hornbeam.Error, match="the data has `capacty`: did you mean `capacity`"):
        hornbeam.solve("int: capacity;", {"capacty": 3})
    with pytest.warns(hornbeam.ProgramWarning, match="did you mean `capacity`"):
        hornbeam.solve("opt int: capacity;", {"capacty": 3})


def test_a_solution_is_a_warm_start(tmp_path: Path) -> None:
    model = "enum E = {Ann, Bo}; array[E] of var 0..9: x; var E: who; var set of E: s; solve minimize sum(x) + who;"
    start = {"x": [7, 4], "who": "Bo", "s": {"Ann"}}
    first = next(hornbeam.solve(model, warm_start=start))
    assert first == start and next(hornbeam.solve(model, warm_start=first)) == start
    assert next(hornbeam.solve(model, warm_start={"x": {"Bo": 5}}))["x"] == [0, 5]
    (tmp_path / "old.dzn").write_text("x = [Ann: 2, Bo: 3];\n----------\n")
    assert next(hornbeam.solve(model, warm_start=tmp_path / "old.dzn"))["x"] == [2, 3]


def test_a_gap_ends_the_search_and_the_statistics_show_it() -> None:
    model = """array[1..70] of var 0..1: take; solve minimize 20000 + sum(r in 1..8)(
        abs(sum(i in 1..70)(pow(i * 31 + r * 577, 3) mod 1009 * take[i]) - 17000));"""
    for search in [hornbeam.solve(model, rel_gap=0.1), hornbeam.solve(model, abs_gap=2000)]:
        best = search.best()
        assert best is not None and search.status == "satisfied"
        assert search.statistics["objective"] == best.objective and 0 < search.statistics["gap"] < 1
        assert search.statistics["nodes"] > 0 and search.statistics["time"] > 0
    with pytest.raises(hornbeam.Error, match="not negative"):
        hornbeam.solve("", rel_gap=-1)


def test_goals_and_cores() -> None:
    head = 'include "experimental/all.mzn"; var 0..5: x; var 0.0..5.0: y; constraint x + y <= 7.5;'
    search = hornbeam.solve(head + "solve :: goal_hierarchy([max_goal(x), max_goal(y)]) satisfy;")
    assert search.best() == {"x": 5, "y": 2.5} and search.goals == [(5, True), (2.5, True)]
    search = hornbeam.solve(head + "constraint assume([x > 0, x > 4, y > 3]);")
    assert search.best() is None and search.core == ["x > 4", "y > 3"]


def test_a_model_without_a_solution_is_explained() -> None:
    model = 'array[1..2] of int: least; var 0..9: x; constraint :: "floor" forall(i in 1..2)(x >= least[i]);\n'
    model += "constraint x <= 4; constraint x <= 5;"
    assert hornbeam.explain(model, {"least": [1, 2]}) is None
    conflict = hornbeam.explain(model, {"least": [1, 5]})
    assert conflict is not None and conflict.minimal and "with least[2] = 5" in str(conflict)
    assert conflict.constraints[0] == hornbeam.Constraint(
        "model.mzn", 1, "x >= least[i]", "floor", {"i": "2"}, {"least[2]": "5"}
    )
    repair = hornbeam.explain(model, {"least": [1, 7]}, repair=True)
    assert repair is not None and [constraint.name for constraint in repair.constraints] == ["floor"]
    with pytest.raises(hornbeam.Error, match="least"):
        hornbeam.explain(model)
