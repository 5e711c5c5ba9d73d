"""The files that Python users hold, each written by its own library."""

import bz2
import collections
import decimal
import fractions
import itertools
import json
import lzma
import pickle
import pprint
import random
import re
import subprocess
import zipfile
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

from models import close, parse, read, records, run, tool


def random_matrix(seed, n=6):
    rng = np.random.default_rng(seed)
    full = rng.integers(1, 9, (n, n)) * rng.choice([-1, 1], (n, n)) * (rng.random((n, n)) < 0.7)
    np.fill_diagonal(full, rng.integers(1, 9, n))
    return [full, full + full.T, np.triu(full), np.tril(full)][seed % 4]


def same_matrix(model, matrix, offset=0, names=None):
    names = names or [str(i) for i in range(len(matrix))]
    assert sorted(model.names) == sorted(names), model.names
    for x in itertools.product((0, 1), repeat=len(matrix)):
        close(model.value(dict(zip(names, x))), np.array(x) @ matrix.astype(float) @ x + offset)


def saved(content, path="file"):
    Path(path).write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def refusal(*words):
    done = subprocess.run(["qread", "-q", *words], capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1, done
    return done.stderr


def name_of(label):
    return label if isinstance(label, str) else json.dumps(label, separators=(",", ":"), ensure_ascii=False)


def arrays(seed):
    matrix = random_matrix(seed)
    for code in ["?bBh", "HiIq", "Qefd", "g"][seed % 4]:
        typed = (matrix / 8 if code in "efdg" else abs(matrix) if code.isupper() else matrix).astype(code)
        for end, order in ("<", "C"), (">", "F"):
            with open("q", "wb") as file:
                array = np.asarray(typed, typed.dtype.newbyteorder(end), order)
                np.lib.format.write_array(file, array, version=(1 + seed % 3, 0))
            same_matrix(read("q"), typed)
    same_matrix(read(saved([bz2, lzma][seed % 2].compress(Path("q").read_bytes()))), typed)
    [np.savez, np.savez_compressed][seed % 2]("q.npz", names=list("abcdef"), Q=matrix, other=2 * matrix)
    same_matrix(read("--instance", "2", "q.npz"), 2 * matrix)
    sparse = scipy.sparse.coo_array(matrix / 4)
    for form in sparse, sparse.tocsr(), scipy.sparse.csc_matrix(sparse), sparse.todia(), sparse.tobsr((2, 3)):
        scipy.sparse.save_npz("q.npz", form, compressed=seed % 2 == 0)
        same_matrix(read("q.npz"), matrix / 4)


def prints(seed):
    matrix = random_matrix(seed) / [1, 4][seed % 2]
    with np.printoptions(linewidth=20):
        texts = [str(matrix), repr(matrix.astype("f4")), repr(np.matrix(matrix)), str(list(matrix))]
    for text in texts + [json.dumps(matrix.tolist(), indent=seed % 2 or None)]:
        same_matrix(read(saved(text)), matrix)
    labels = [range(6), ["a", "it's", 'say "x"', "größe", "a\tb\\", "7"], [("x", (k, "y")) for k in range(6)]][seed % 3]
    q = {(labels[i], labels[j]): value for (i, j), value in np.ndenumerate(matrix) if value}
    names, bqm = [name_of(label) for label in labels], dimod.BQM.from_qubo(q, 2.5)
    texts = [q, pprint.pformat(q), collections.defaultdict(float, q), collections.defaultdict(lambda: 0, q),
             collections.OrderedDict(q), f"Q = {collections.Counter(q)}", json.dumps({str(k): v for k, v in q.items()}),
             {k: fractions.Fraction(v) for k, v in q.items()}, {k: decimal.Decimal(v) for k, v in q.items()}]  # fmt: skip
    if seed % 3 < 2:
        texts.append({tuple(np.array(k)): v for k, v in q.items()})
    for text in texts:
        same_matrix(read(saved(str(text))), matrix, 0, names)
    for text in bqm, bqm.spin, bqm.to_qubo(), bqm.to_ising():
        same_matrix(read(saved(str(text))), matrix, 2.5, names)


def frames(seed):
    matrix = random_matrix(seed)
    names = [list(range(6)), list("abcdef")][seed % 2]
    q = {(names[i], names[j]): value for (i, j), value in np.ndenumerate(matrix) if value}
    triples, series = pd.DataFrame([(*pair, value) for pair, value in q.items()]), pd.Series(q)
    square = pd.DataFrame(matrix, names, names)
    for frame, index in itertools.product([triples, series.reset_index(), square], [False, True]):
        same_matrix(read(saved(frame.to_csv(index=index))), matrix, 0, [str(name) for name in names])
    same_matrix(read(saved(series.to_csv())), matrix, 0, [str(name) for name in names])


def graphs(seed):
    rng = random.Random(seed)
    graph = nx.cycle_graph(7)
    graph.add_edges_from(nx.gnp_random_graph(7, 0.3, seed).edges)
    graph = nx.relabel_nodes(graph, dict(enumerate([range(7), "abcdefg", [(k, 1) for k in range(7)]][seed % 3])))
    for _, _, attributes in graph.edges(data=True):
        attributes.update(colour="red, {dark}", weight=np.float64(rng.randint(-4, 9) / 2 or 1))
    files = [("\n".join(nx.generate_edgelist(graph, delimiter, data)), "weight" if data else None)
             for delimiter in " ,\t" for data in (True, False, ["weight"])]  # fmt: skip
    if seed % 3 < 2:
        frame = nx.to_pandas_edgelist(graph)
        files += [(frame.to_csv(), "weight"), (frame[["source", "target"]].to_csv(index=seed % 2 == 0), None)]
    clique = max(map(len, nx.find_cliques(graph)))
    for text, weight in files:
        cut = read("--as", "maxcut", saved(text))
        for point in cut.points(20):
            side = [node for node in graph if point[name_of(node)]]
            close(cut.value(point), nx.cut_size(graph, side, weight=weight))
    assert read("--as", "clique", "file").optimum() == clique
    assert read("--as", "independent-set", "file").optimum() == max(map(len, nx.find_cliques(nx.complement(graph))))


def random_cqm(seed):
    """A feasible model with each kind of variable and of constraint, and its least energy."""
    rng = random.Random(seed)
    v = [dimod.Binary("a"), dimod.Binary(("b", 1)), dimod.Spin("s"), dimod.Spin("t"),
         dimod.Integer("i", lower_bound=-2, upper_bound=3), dimod.Integer("j", upper_bound=2),
         dimod.Integer("fixed", lower_bound=4, upper_bound=4)]  # fmt: skip
    point = dict(zip((next(iter(x.variables)) for x in v), [1, 0, -1, 1, rng.randint(-2, 3), 1, 4]))

    def expression(products):
        pairs = rng.sample(list(itertools.combinations_with_replacement(v, 2)), products)
        return sum((rng.randint(-5, 5) * a * b for a, b in pairs), sum(rng.randint(-5, 5) * x for x in v) + 2)

    cqm = dimod.CQM()
    cqm.set_objective(expression(12))
    for label, sense, products in ("in/out", "<=", 0), (("r", 2), ">=", 2), (3, "==", 0):
        side = expression(products)
        cqm.add_constraint(side, sense, side.energy(point), label=label)
    values = [(0, 1), (0, 1), (-1, 1), (-1, 1), range(-2, 4), range(3), [4]]
    every = dimod.SampleSet.from_samples_cqm((list(itertools.product(*values)), list(point)), cqm)
    return cqm, every.record.energy[every.record.is_feasible].min()


def dimod_files(seed):
    matrix, labels = random_matrix(seed), [range(6), [5, "a", ("x", 1), "größe", 0, 2.5]][seed % 2]
    bqm = dimod.BQM(matrix, "BINARY", dtype=["f8", "f4"][seed // 2 % 2]).relabel_variables(dict(enumerate(labels)))
    bqm.offset = 1.5
    for model, version in itertools.product([bqm, bqm.change_vartype("SPIN", False)], [1, 2]):
        same_matrix(read(saved(model.to_file(version=version).read())), matrix, 1.5, [name_of(v) for v in labels])
    cqm, optimum = random_cqm(seed)
    stream = tool("qbnb", "--threads", "1", stdin=tool("qread", saved(cqm.to_file(compress=seed % 2 == 1).read())))
    result = records(stream, "result")[-1]
    assert (result["status"], float(result["value"])) == ("optimal", optimum)
    assert {"in/out", '["r",2]', "3"} <= {row["name"] for row in records(stream, "constraint")}


def sample_tables(seed):
    labels = [[("x", k) for k in range(4)], [("x", 0), "z", ("y", 0, 1), 7]][seed % 2]
    bqm = dimod.generators.gnp_random_bqm(labels, 1, ["SPIN", "BINARY"][seed // 2 % 2], random_state=seed)
    samples = dimod.ExactSolver().sample(bqm).truncate(3)
    saved(samples.to_pandas_dataframe().to_csv(index=seed < 2), "samples")
    found = records(tool("qread", "--solutions", "samples", saved(bqm.to_file().read())), "solution")
    assert len(found) == 3
    for solution, energy in zip(found, samples.record.energy):
        close(float(solution["value"]), energy)


def follow_remedy(kind, path):
    message = refusal(path)
    assert kind in message, message
    command = message.split("run: ")[1].replace("FILE", path)
    stream = subprocess.run(["bash", "-o", "pipefail", "-c", command], check=True, capture_output=True).stdout
    return parse(tool("qmerge", saved(stream, "stream")))


def refusals(seed):
    matrix = random_matrix(seed)
    q = {pair: value for pair, value in np.ndenumerate(matrix)}
    same_matrix(follow_remedy("pickle", saved(pickle.dumps(matrix))), matrix)
    assert all("pickle" in refusal(saved(pickle.dumps(m, protocol))) for m in (q, matrix) for protocol in (0, 2, 5))
    np.save("q.npy", q)
    same_matrix(follow_remedy("pickle", "q.npy"), matrix)
    scipy.io.savemat("q.mat", {"Q": scipy.sparse.csc_matrix(matrix / 1)})
    same_matrix(follow_remedy("MATLAB .mat", "q.mat"), matrix)
    graph = nx.Graph([("gas stove", "b", {"weight": 2}), ("b", "c", {"weight": 3}), ("c", "gas stove", {"weight": 1})])
    for kind, write in ("GraphML", nx.write_graphml), ("GEXF", nx.write_gexf), ("GML", nx.write_gml):
        write(graph, "graph")
        assert follow_remedy(kind, "graph").optimum() == 5
    pd.DataFrame(matrix).to_excel("q.xlsx")
    assert "xlsx" in refusal("q.xlsx")
    assert "incomplete" in refusal(saved(str(np.ones((40, 40))))) and "incomplete" in refusal(saved(repr(np.eye(40))))
    for array, cause in [(matrix * 1j, "complex"), (matrix[0], "1 dimensions"), (matrix[:2], "2 rows and 6 columns"),
                         (np.array([[0, np.nan], [1, 1]], order="F"), r"\[0, 1\] is NaN"), (matrix.astype(str), "astype"),
                         (np.array([[0, 2**53 + 1], [-(2**53), 0]]), "not be exact")]:  # fmt: skip
        np.save("q.npy", array)
        assert re.search(cause, refusal("q.npy"))
    cqm = dimod.CQM()
    cqm.add_constraint(dimod.Binary("a") <= 0, label="wish", weight=2)
    assert '"wish" is soft' in refusal(saved(cqm.to_file().read()))
    assert "from_quadratic_model" in refusal(saved(dimod.Integer("i").to_file().read()))
    with zipfile.ZipFile("q.npz", "w", zipfile.ZIP_DEFLATED, compresslevel=6) as archive:
        archive.writestr("Q.npy", b"")
        archive.infolist()[0].file_size = 2**40
    assert "expands past the limit" in refusal("q.npz")


if __name__ == "__main__":
    run(globals(), seeds=4)
