"""Exchanges with SciPy, NumPy and Python's own readers of tables."""

import csv
import io
import json

import numpy as np
import scipy.io
import scipy.sparse

from models import close, random_model, read, records, run, tool, write


def matrices_in(seed):
    rng = np.random.default_rng(seed)
    general = rng.normal(size=(6, 6)) * (rng.random((6, 6)) < 0.7)
    matrix = [general, general + general.T, np.triu(general), (general * 9).astype(int)][seed % 4]
    scipy.io.mmwrite("array.mtx", matrix)
    scipy.io.mmwrite("sparse.mtx", scipy.sparse.coo_matrix(matrix), comment="made by SciPy")
    np.savetxt("blanks.txt", matrix, header="a matrix")
    np.savetxt("commas.csv", matrix, delimiter=",")
    entries = scipy.sparse.coo_matrix(matrix + np.eye(6) * 1e-300)
    np.savetxt("entries.csv", np.column_stack([entries.row, entries.col, entries.data]), delimiter=",")
    for path in "array.mtx", "sparse.mtx", "blanks.txt", "commas.csv", "entries.csv":
        qubo, ising = read(path), read("--as", "ising", path)
        for point in qubo.points():
            x = np.array([point[str(i)] for i in range(6)])
            s = 2 * x - 1
            close(qubo.value(point), x @ matrix @ x)
            close(ising.value(point), s @ matrix @ s - np.trace(matrix) + np.diag(matrix) @ s)


def matrices_out(seed):
    model = random_model(seed)
    sign = -1 if model.sense == "max" else 1
    for matrix in scipy.io.mmread(write(model, "mtx")).toarray(), np.loadtxt(write(model, "dense")):
        for point in model.points():
            x = np.array([point[name] for name in model.names])
            close(x @ matrix @ x, sign * (model.value(point) - model.offset))


def tables(seed):
    model = random_model(seed, awkward=True)
    stream = tool("qtabu-goal", "--count", "3", "--seed", str(seed), stdin=model.stream())
    rows = list(csv.DictReader(io.StringIO(tool("qwrite", "--table", "solution", stdin=stream))))
    lines = [json.loads(line) for line in tool("qwrite", "--table", "solution", "--format", "jsonl", stdin=stream).splitlines()]
    assert len(rows) == len(lines) == len(records(stream, "solution")) == 3
    for row, line in zip(rows, lines):
        assert not any(title[0] in "=+-@" for title in row)
        assert {name: int(row.get(name) or row["'" + name]) for name in model.names} == line["variables"]
        assert (int(row["seed"]), float(row["value"])) == (line["seed"], line["value"]) and line["seed"] == seed
        close(line["value"], model.value(line["variables"]))


run(globals())
