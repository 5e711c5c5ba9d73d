# Shared by the suites of qpipe. A make that runs the tests must not lend them its flags.
unset MAKEFLAGS MAKELEVEL MFLAGS

# What Slurm takes for a time limit, and what not. tests/slurm checks that against Slurm itself.
# shellcheck disable=SC2034 # the suites use them
{
    GOOD_TIMES=(0 90 5:30 1:2:3 2-0 2- 1-2:3 1-2:3:4 100:99 UNLIMITED infinite -1)
    BAD_TIMES=(1:2:3:4 1-2-3 1:2-3 1::2 1: :1 1-:2 1-2:3:4:5 1.5 2h none)
}

# script_of NAME LINE...: an executable shell script.
script_of() {
    printf '%s\n' '#!/bin/sh' "${@:2}" >"$1"
    chmod +x "$1"
}

# A step `./tally NAME` that passes its input on, and adds its name to the file "ran".
make_tally() {
    # shellcheck disable=SC2016 # the script expands it
    script_of tally 'echo "$*" >>ran' 'exec cat'
}

# ran: the names since the last call, sorted.
ran() {
    touch ran
    sort ran | xargs
    : >ran
}

# A step `./gate` that passes its input on, says so in "waiting", and ends once "open" exists.
make_gate() {
    script_of gate 'cat' 'echo $$ >>waiting' 'until [ -e open ]; do sleep 0.02; done'
}

has_lines() {
    [ -e "$2" ] && [ "$(wc -l <"$2")" -ge "$1" ]
}

is_gone() {
    [ ! -e "/proc/$1" ] || grep -qs '^State:.*zombie' "/proc/$1/status"
}

# A model cut.lp that takes `prove` some sixty nodes, and the settings to prove it with.
make_long_proof() {
    qgen maxcut -n 90 --density 0.5 --seed 6 | qwrite -q --format lp >cut.lp
    # shellcheck disable=SC2034 # the suites use it
    LONG_PROOF=(prove model=cut.lp shares=1 checkpoint-every=0)
}

# How many runs of qbnb, the split included, have worked on nodes of the stream on standard input.
working_runs() {
    gzip -dcf | grep -c '^result by=qbnb .* nodes=[1-9]'
}

# has_saved_nodes WORK: the checkpoint there has finished some nodes of its share.
has_saved_nodes() {
    [ "$(cat "$1"/jobs/*.checkpoint1 2>/dev/null | working_runs)" -ge 2 ]
}

# was_resumed WORK: the share went on from a checkpoint, which is gone, and proved the optimum.
was_resumed() {
    same "$(find "$1" -name 'shares-*' ! -name '*.*' -exec cat {} + | working_runs)" 3
    same "$(find "$1" -name '*.checkpoint*' -o -name '*.partial' -o -name '*.rerun')" ""
    same "$(gzip -dc results/prove.qst.gz | grep ^result | tail -n 1 | grep -o 'status=.* bound=[0-9]*')" \
        "status=optimal value=1162 bound=1162"
}
