# A workflow in plain Make, with the tools on the PATH. It writes to the current folder:
#     make -f examples/workflow.mk -j 4 MODEL=my.lp
here := $(dir $(lastword $(MAKEFILE_LIST)))
MODEL ?= $(here)portfolio.lp
SEEDS ?= 1 2 3 4

# A failure anywhere in a pipe fails its rule, and an interrupted solver's file is not kept.
SHELL := bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:

.PHONY: all
all: report.html consensus.csv proof/prove.qst.gz

model.qst.gz: $(MODEL)
	qread $< -o $@

seed-%.qst.gz: model.qst.gz
	qtabu-goal $< --seed $* --count 25 --threads 1 -o $@

best.qst.gz: $(SEEDS:%=seed-%.qst.gz)
	qmerge $^ | qhamming | qcheck -o $@

report.html: best.qst.gz
	qreport $< --html -o $@

consensus.csv: best.qst.gz $(here)consensus.awk
	gzip -dc $< | awk -f $(here)consensus.awk | qwrite --table consensus -o $@

# With the +, the jobs of a pipeline share the slots of this Make.
proof/prove.qst.gz: $(MODEL)
	+qpipe prove model=$< out=proof
