#!/usr/bin/env bash
# run.sh [MODEL]: takes a constrained model to a D-Wave sampler and back. It leaves its files in
# the current folder, and needs the tools on the PATH. PYTHON names a Python with dwave-samplers.
set -euo pipefail
here=$(dirname "$0")

qread "${1:-$here/crew.lp}" | qreduce-slack | qfix -o prepared.qst.gz
qwrite --format bqm prepared.qst.gz -o model.json
"${PYTHON:-python3}" "$here/anneal.py" <model.json >samples.json
qread --solutions samples.json prepared.qst.gz | qcheck -o sampled.qst.gz
qwrite --table solution sampled.qst.gz -o solutions.csv
qreport sampled.qst.gz
