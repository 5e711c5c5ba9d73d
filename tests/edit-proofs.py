"""edit-proofs.py COUNT <stream: edits honest proofs at random, and sets the checkers against each other.

Each copy also claims a bound that is 1 too tight, which no proof can bear out. So qcheck must refuse it
and name a node. Without that claim, whatever it accepts the exact checker must accept too.
"""

import importlib
import io
import random
import re
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "examples"))
exact = importlib.import_module("check-proof")


def edit(steps, draw):
    if draw.random() < 0.25:
        separator = draw.choice("/,")
        items = steps.split(separator)
        a, b = draw.randrange(len(items)), draw.randrange(len(items))
        items[a : a + 1] = draw.choice([[], [items[b]], [items[a], items[b]]])
        return separator.join(items) or "enumerate"
    numbers = list(re.finditer(r"(?<=[,:kpcvabdfyt])-?\d+(?=[,:/]|$)", re.sub(r"@\w+", lambda name: "@" * len(name[0]), steps)))
    if not numbers:
        return "terms,0"
    found = draw.choice(numbers)
    old = int(found[0])
    new = draw.choice([old + 1, old - 1, old ^ 1, old // 2, 2 * old, -old, 0])
    return steps[: found.start()] + str(new) + steps[found.end() :]


def exact_bound(stream):
    sys.stdin, out = io.StringIO(stream), io.StringIO()
    try:
        with redirect_stdout(out):
            exact.main()
    except SystemExit:
        return None
    return out.getvalue().strip()


def qcheck(stream):
    return subprocess.run(["qcheck", "--plain"], input=stream, capture_output=True, text=True)


problems = [text + "end\n" for text in sys.stdin.read().split("end\n") if "status=optimal" in text]
draw, refused = random.Random(1), 0
for trial in range(int(sys.argv[1])):
    lines = problems[trial % len(problems)].splitlines(keepends=True)
    at = draw.choice([k for k, line in enumerate(lines) if line.startswith("lemma")])
    head, steps = lines[at].strip().split("steps=")
    lines[at] = f"{head}steps={edit(steps, draw)}\n"
    stream = "".join(lines)
    sign = 1 if "sense=max" in stream else -1
    value = float(re.search(r"^result .* value=(\S+)", stream, re.M)[1])
    bare = re.sub(r"^(solution|bound|result) .*\n", "", stream, flags=re.M)
    bound = exact_bound(bare)
    assert bound is None or sign * (float(bound) - value) > -1e-9, stream
    root = re.search(r"root=(\w+)", stream)[1]
    false = qcheck(bare.replace("end\n", f"result status=limit bound={value - sign!r} proof={root}\nend\n"))
    assert false.returncode == 1 and "the proof fails at node " in false.stderr, (stream, false.stderr)
    weak = re.search(r"leaves the bound at (\S+),", false.stderr)
    assert weak is None or (bound is not None and abs(float(weak[1]) - float(bound)) < 1e-9), (stream, false.stderr)
    refused += weak is None
print(refused)
