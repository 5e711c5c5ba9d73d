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
