"""Models with integers, quadratic rows and constants, through each program's own reader and writer."""

import json
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from integers import Model, close, feasible_solutions, run, table


def draw(seed, objective=2, rows=2):
    """A feasible model whose terms have at most these degrees. Two names look like exponents."""
    model = Model(seed)
    model.names[:2] = ["e1", "E"]
    model.objective = {factors: value for factors, value in model.objective.items() if len(factors) <= objective}
    model.objective.setdefault((0,), 1)
    model.rows = [row for row in model.rows if max(map(len, row[0])) <= rows]
    model.list_feasible()
    return model if model.points and model.rows else draw(seed + 100, objective, rows)


def ours(model, format):
    run(f"qread {model.save()} | qwrite --format {format} -o ours.{format}")
    return f"ours.{format}"


def values(path, options=""):
    stream = run(f"qread {options} {path} | qtabu-goal --count 300 --moves 40000 | qcheck --plain")
    (rows,) = table(stream, "solution").values()
    return sorted(float(row["value"]) for row in rows)


def same_values(path, model, options="", sign=1):
    """The file has as many feasible points as the model, with the same values."""
    found, expected = values(path, options), sorted(sign * value for value in model.points.values())
    assert len(found) == len(expected) and all(map(close, found, expected)), (model.name, path, found, expected)


def same_optimum(value, model):
    assert abs(value - model.best) <= 1e-6 * max(1, abs(model.best)), (model.name, value, model.best)


def brings_back(path, model):
    stream = run(f"qread {model.save()} --solutions {path} | qcheck --plain")
    points = feasible_solutions(model, table(stream, "solution"))
    assert model.best in [model.points[point] for point in points], model.name
    return points


def dimod_cqm(seed):
    import dimod

    model = draw(seed)
    cqm = dimod.lp.load(ours(model, "lp"))
    bounds = {(cqm.lower_bound(v), cqm.upper_bound(v)) for v in cqm.variables}
    assert bounds - {(1, 1)} == set(model.bounds), model.name
    samples = dimod.ExactCQMSolver().sample_cqm(cqm, atol=1e-7, rtol=0)
    Path("samples.json").write_text(json.dumps(samples.to_serializable()))
    assert sum(samples.record.is_feasible) == len(model.points), model.name
    assert set(brings_back("samples.json", model)) == set(model.points)
    Path("theirs.lp").write_text(dimod.lp.dumps(cqm))
    same_values("theirs.lp", model, sign=-1 if model.maximise else 1)


def scip(seed):
    import pyscipopt

    model = draw(seed)
    for format in "lp", "mps":
        solver = pyscipopt.Model()
        solver.hideOutput()
        solver.readProblem(ours(model, format))
        solver.writeProblem(f"theirs.{format}", verbose=False)
        same_values(f"theirs.{format}", model)
        solver.optimize()
        same_optimum(solver.getObjVal(), model)
        solver.writeBestSol("theirs.sol")
        brings_back("theirs.sol", model)


def scip_opb(seed):
    """SCIP scales decimals to whole numbers, and negates a maximisation."""
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    a, b = solver.addVar("a", vtype="B"), solver.addVar("b", vtype="B")
    costs = (seed + 3) / 10, -(seed + 1) / 4
    solver.setObjective(costs[0] * a + costs[1] * b + seed - 2.5, ["minimize", "maximize"][seed % 2])
    solver.addCons(a + b <= 1)
    solver.writeProblem("theirs.opb", genericnames=True, verbose=False)
    assert all(map(close, values("theirs.opb"), [costs[1] + seed - 2.5, seed - 2.5, costs[0] + seed - 2.5]))
    assert f"sense={['min', 'max'][seed % 2]}" in run("qread --plain theirs.opb")


def highs(seed):
    import highspy

    for degree, format in (1, "lp"), (1, "mps"), (2, "lp"), (2, "mps"):
        model, solver = draw(seed, degree, 1), highspy.Highs()
        solver.setOptionValue("output_flag", False)
        assert solver.readModel(ours(model, format)) != highspy.HighsStatus.kError
        solver.writeModel(f"theirs.{format}")
        same_values(f"theirs.{format}", model)
        if degree == 1:
            solver.run()
            same_optimum(solver.getInfo().objective_function_value, model)
            solver.writeSolution("theirs.sol", 0)
            brings_back("theirs.sol", model)


def gurobi(seed):
    import gurobipy

    model, env = draw(seed), gurobipy.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": 0})
    for format in "lp", "mps":
        solver = gurobipy.read(ours(model, format), env)
        solver.optimize()
        same_optimum(solver.ObjVal, model)
        first = solver.getVars()[0]
        first.VarName = "a-1"
        solver.addRange(first, model.bounds[0][0] - 1, model.bounds[0][1] + 1)
        solver.addConstr(first <= 5000).Lazy = 1 + seed % 3
        solver.addConstr(first <= 6000).Lazy = -1
        solver.write(f"theirs.{format}")
        same_values(f"theirs.{format}", model)


def cplex(seed):
    import cplex

    model = draw(seed)
    for format in "lp", "mps":
        solver = cplex.Cplex()
        for silence in solver.set_results_stream, solver.set_warning_stream, solver.set_log_stream:
            silence(None)
        solver.read(ours(model, format))
        solver.linear_constraints.add([[[0], [1]]], "R", [model.bounds[0][0] - 1], [20], ["range"])
        solver.linear_constraints.advanced.add_lazy_constraints([[[0], [1]]], "L", [5000], ["lazy1"])
        solver.linear_constraints.advanced.add_user_cuts([[[0], [1]]], "L", [6000], ["cut1"])
        solver.write(f"theirs.{format}")
        negated = format == "mps" and model.maximise and "OBJSENSE" not in Path("theirs.mps").read_text()
        same_values(f"theirs.{format}", model, sign=-1 if negated else 1)
        assert not negated or "negated" in run("qread theirs.mps 2>&1 >/dev/null")


def glpk(seed):
    """GLPK has no OBJSENSE. It keeps the constant of its own language in LP, and that of MPS in MPS."""
    model = draw(seed, 1, 1)
    for format, flag in [("lp", "--lp")] + [("mps", "--freemps")] * (not model.maximise):
        run(f"glpsol {flag} {ours(model, format)} -o report")
        same_optimum(float(re.search(r"Objective:.* = (\S+)", Path("report").read_text())[1]), model)
    Path("model.mod").write_text(f"var a integer, >= -1, <= 1; var b binary; minimize cost: 2 * a - 3 * b + {seed - 3};"
                                 "s.t. both: 0 <= a + b <= 1; end;\n")
    run("glpsol --check -m model.mod --wlp theirs.lp --wfreemps bare.mps")
    Path("given.mps").write_text(Path("bare.mps").read_text().replace("RHS\n", f"RHS\n RHS1 cost {seed - 3}\n"))
    run("glpsol --freemps given.mps --wfreemps theirs.mps --wmps fixed.mps -o report")
    assert f"cost = {seed - 8} " in Path("report").read_text()
    for path in "theirs.lp", "theirs.mps", "fixed.mps":
        assert values(path) == [seed - 3 + value for value in (-5, -3, 0, 2)], (path, values(path))


for seed in range(1, 7):
    globals()[sys.argv[1]](seed)
