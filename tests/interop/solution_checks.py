"""Each solver solves the LP file that qwrite makes, and writes its solution in every way that it has."""

import cplex
import gurobipy
import highspy
import pyscipopt
from docplex.mp.model_reader import ModelReader

from models import close, random_model, records, run, tool, write


def by_scip(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(path)
    scip.optimize()
    for zeros in False, True:
        scip.writeBestSol("scip.sol", write_zeros=zeros)
        yield "scip.sol"


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(path)
    highs.run()
    for style in 0, 1, 4:  # raw, pretty and sparse
        highs.writeSolution("highs.sol", style)
        yield "highs.sol"


def by_cplex(path):
    solver = cplex.Cplex()
    solver.set_results_stream(None)
    solver.read(path)
    solver.populate_solution_pool()
    solver.solution.write("cplex.sol")
    solver.solution.pool.write("pool.sol")
    solution = ModelReader.read(path).solve()
    solution.export("docplex.json")
    yield from ("cplex.sol", "pool.sol", "docplex.json")
    # Its XML has made-up names in place of those that are not ASCII.
    if all(name.isascii() for name in solver.variables.get_names()):
        yield solution.export_as_sol(path=".")


def by_gurobi(path):
    solver = gurobipy.read(path, gurobipy.Env(params={"OutputFlag": 0}))
    solver.optimize()
    for name in "gurobi.sol", "gurobi.mst", "gurobi.json":
        solver.write(name)
        yield name


def solutions(seed):
    model = random_model(seed, rows=3, whole=True, awkward=seed > 0)
    # HiGHS has no quadratic objective with integers.
    linear = seed % 2 == 0
    model.terms = {(i, j): v for (i, j), v in model.terms.items() if i == j or not linear}
    path, optimum = write(model, "lp"), model.optimum()
    for solver in [by_scip, by_cplex, by_gurobi] + [by_highs] * linear:
        for file in solver(path):
            best = records(tool("qread", "--solutions", file, stdin=model.stream()), "solution")[0]
            assert best["feasible"] == "yes", file
            close(float(best["value"]), optimum)


run(globals(), seeds=4)
