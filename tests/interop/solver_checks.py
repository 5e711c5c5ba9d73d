"""Exchanges with HiGHS and SCIP."""

import highspy
import numpy as np
import pyscipopt
import scipy.sparse

from models import aliases, close, random_model, read, records, run, same_model, tool, write


def quiet_highs():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def highs_in(seed):
    model = random_model(seed, rows=4)
    n, highs = len(model.names), quiet_highs()
    for i, name in enumerate(model.names):
        # Half of each linear term goes on the diagonal, where the formats halve it again.
        highs.addCol(model.terms[i, i] / 2, 0, 1, 0, [], [])
        highs.changeColIntegrality(i, highspy.HighsVarType.kInteger)
        highs.passColName(i, name)
    for lower, upper, row in model.rows:
        highs.addRow(lower, upper, len(row), list(row), list(row.values()))
    below = scipy.sparse.csc_matrix(([*model.terms.values()], ([j for _, j in model.terms], [i for i, _ in model.terms])))
    highs.passHessian(n, below.nnz, highspy.HessianFormat.kTriangular, below.indptr[:-1], below.indices, below.data)
    highs.changeObjectiveOffset(model.offset)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if model.sense == "max" else highspy.ObjSense.kMinimize)
    for path in "theirs.lp", "theirs.mps":
        highs.writeModel(path)
        ours = read(path)
        assert ours.sense == model.sense
        same_model(ours, model)


def highs_out(seed):
    model = random_model(seed, rows=4, awkward=True)
    for format in "lp", "mps":
        path, highs = write(model, format), quiet_highs()
        assert highs.readModel(path) != highspy.HighsStatus.kError
        theirs, original = highs.getModel(), aliases(path)
        lp, hessian, n = theirs.lp_, theirs.hessian_, len(model.names) + 1
        assert (lp.sense_ == highspy.ObjSense.kMaximize) == (model.sense == "max")
        assert list(lp.integrality_) == [highspy.HighsVarType.kInteger] * n and list(lp.col_upper_) == [1] * n
        a = scipy.sparse.csc_matrix((lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_), (lp.num_row_, n))
        below = scipy.sparse.csc_matrix((hessian.value_, hessian.index_, hessian.start_), (n, n))
        assert lp.col_names_[-1] == "Constant" and lp.col_lower_[-1] == 1
        for point in model.points(200):
            point["Constant"] = 1
            x = np.array([point[original.get(name, name)] for name in lp.col_names_])
            close(lp.offset_ + np.dot(lp.col_cost_, x) + x @ below @ x - below.diagonal() @ x / 2, model.value(point))
            assert (all(a @ x >= lp.row_lower_) and all(a @ x <= lp.row_upper_)) == model.feasible(point)


def quiet_scip():
    scip = pyscipopt.Model()
    scip.hideOutput()
    return scip


def scip_in(seed):
    """SCIP's objective is linear."""
    model = random_model(seed, rows=4, whole=True)
    model.terms = {(i, j): v for (i, j), v in model.terms.items() if i == j}
    scip = quiet_scip()
    x = [scip.addVar(name, vtype="B") for name in model.names]
    scip.setObjective(sum(v * x[i] for (i, _), v in model.terms.items()) + model.offset, model.sense + "imize")
    for k, (lower, upper, row) in enumerate(model.rows):
        total = sum(v * x[i] for i, v in row.items())
        scip.addCons(total <= upper if k == 0 else total >= lower if k == 1 else (lower <= total) <= upper)
    for path in "theirs.lp", "theirs.mps":
        scip.writeProblem(path, verbose=False)
        ours = read(path)
        assert ours.sense == model.sense
        same_model(ours, model)

    scip.optimize()
    scip.writeBestSol("theirs.sol")
    found = records(tool("qread", "--solutions", "theirs.sol", stdin=model.stream()), "solution")
    assert [float(solution["value"]) for solution in found] == [model.optimum()]

    scip.freeTransform()
    scip.setObjective(sum(v * x[i] for (i, _), v in model.terms.items()), "minimize")
    scip.writeProblem("theirs.opb", genericnames=True, verbose=False)
    model.sense, model.offset = "min", 0
    assert read("theirs.opb").optimum() == model.optimum()


def scip_out(seed):
    model = random_model(seed, rows=4, awkward=True)
    for format in "lp", "mps":
        scip = quiet_scip()
        scip.readProblem(write(model, format))
        scip.optimize()
        close(scip.getObjVal(), model.optimum(), 1e-5)


run(globals())
