"""Drives Hornbeam from MiniZinc Python, where no `minizinc` is on the path."""

import enum
import shutil
from pathlib import Path

import minizinc
from minizinc import Driver, Instance, Model, Solver, Status
from minizinc.error import AssertionError as FailedAssertion
from minizinc.error import TypeError as MistypedModel

Colour = enum.Enum("Colour", ["Red", "Green", "Blue"])


def instance_of(text: str) -> Instance:
    model = Model()
    model.add_string(text)
    return Instance(Solver.lookup("hornbeam"), model)


def data_and_enums() -> None:
    instance = instance_of(
        "enum Colour; set of Colour: banned; array[1..2, 1..2] of int: m; var Colour: c; var set of 1..4: s;"
        "constraint not (c in banned) /\\ s = {m[1, 2], m[2, 1]};"
    )
    instance["Colour"] = Colour
    instance["banned"] = {Colour.Red, Colour.Blue}
    instance["m"] = [[1, 2], [4, 3]]
    result = instance.solve()
    assert (result["c"], result["s"]) == (Colour.Green, {2, 4}), result


def all_solutions() -> None:
    instance = Instance(Solver.lookup("cp"), Model("queens.mzn"))
    instance["n"] = 6
    result = instance.solve(all_solutions=True)
    assert (len(result), result.status) == (4, Status.ALL_SOLUTIONS), result
    with instance.branch() as child:
        child.add_string("constraint queen[1] = 1;")
        assert child.solve().status == Status.UNSATISFIABLE


def an_optimum() -> None:
    instance = Instance(Solver.lookup("hornbeam"), Model("golomb.mzn"))
    instance["n"] = 5
    result = instance.solve(processes=2, free_search=True, random_seed=1, optimisation_level=2)
    assert (result.objective, result.status) == (11, Status.OPTIMAL_SOLUTION), result
    assert result.statistics["nodes"] > 0


def a_checker() -> None:
    Path("even.mzc.mzn").write_text('int: x; output [if x mod 2 = 0 then "CORRECT" else "INCORRECT" endif];')
    instance = instance_of('var 4..4: x; output ["four"];')
    instance.add_file("even.mzc.mzn")
    solution = instance.solve().solution
    assert (solution.check(), str(solution)) == ("CORRECT", "four"), solution


def errors() -> None:
    for text, kind in (('\nint: n = "a";', MistypedModel), ('\nconstraint assert(false, "no");', FailedAssertion)):
        try:
            instance_of(text).solve()
        except kind as error:
            assert error.location is not None and error.location.lines[0] == 2, error
        else:
            raise SystemExit(f"no error for {text}")


assert shutil.which("minizinc") is None and minizinc.default_driver is None
Driver(Path("hornbeam-minizinc").absolute()).make_default()
data_and_enums()
all_solutions()
an_optimum()
a_checker()
errors()
print("driven")
