#!/usr/bin/env bats
# What qpipe refuses before it runs anything, and files as people save them.
# shellcheck disable=SC2016 # ${...} is the pipeline's own
load helpers
load pipeline

# faulty PATTERN LINE...: that file is refused, and no work has begun.
faulty() {
    printf '%s\n' "${@:2}" >p.yaml
    refuses 1 "^qpipe: p.yaml:$1" qpipe p.yaml
    [ ! -e .qpipe ]
}

@test "an unknown key, tool, option, stage or parameter has its place and a suggestion" {
    faulty '2:1: unknown key "stpes"; did you mean steps\?' 'params: {}' 'stpes: [qcheck]'
    faulty '3:5: unknown key "form"; did you mean from\?' 'stages:' '  a:' '    form: b'
    faulty '1:13: unknown key "gpus"; did you mean cpus' 'resources: {gpus: 1}' 'steps: [qbnb]'
    faulty '3:5: unknown tool "qtabu"; did you mean qtabu-goal\?' 'steps:' '  - qfix' '  - qtabu'
    faulty '1:9: unknown tool "python3"; .*run: \[PROGRAM' 'steps: [python3: x.py]'
    faulty '2:12: qbnb: unknown option "gpa"; did you mean gap\?' 'steps:' '  - qbnb: {gpa: 1}'
    faulty '1:16: qbnb: unknown option "sede"; did you mean seed' 'steps: [qbnb: [--sede, 1]]'
    faulty '1:17: qread: unknown option "file"; did you mean args' 'steps: [qread: {file: x}]'
    faulty '3:13: unknown stage "modle"; did you mean model' 'stages:' \
        '  model: {steps: [qgen: random]}' '  b: {from: modle, steps: [qbnb]}'
    faulty '2:22: unknown parameter "sed"; did you mean seed' 'params: {seed: 1}' 'steps: [qbnb: {seed: "${sed}"}]'
}

@test "every tool but qpipe can be a step" {
    for tool in "$BUILD"/bin/*; do
        [ "${tool##*/}" != qpipe ] || continue
        echo "steps: [${tool##*/}]" | qpipe - --dry-run | grep -x "${tool##*/}"
    done
}

@test "a bad value is found in any job of a sweep, before the first job runs" {
    faulty '4:34: --seed takes a whole number .* not "two"' 'stages:' '  a: {steps: [qgen: random]}' \
        '  b: {from: a, sweep: {s: [1, two]},' '      steps: [qtabu-goal: {seed: "${s}"}]}'
    faulty '1:23: --bound takes lowrank, plane, regions, cycles or auto' 'steps: [qbnb: {bound: best}]'
    faulty '1:29: no-presolve takes yes or no' 'steps: [qbnb: {no-presolve: maybe}]'
    faulty '1:16: gap has no value' 'steps: [qbnb: {gap}]'
    faulty '1:16: .*give the stage an "output:"' 'steps: [qbnb: {output: x}]'
    faulty '1:21: memory takes a size' 'resources: {memory: lots}' 'steps: [qbnb]'
    faulty '1:25: the range 5..1 runs backwards' 'stages: {a: {sweep: {k: 5..1}, steps: [qgen: random]}}'
    faulty '1:22: shards takes a whole number' 'stages: {a: {shards: 0, steps: [qgen: random]}}'
}

@test "a time is one that Slurm takes" {
    for time in "${GOOD_TIMES[@]}"; do
        echo "{resources: {time: '$time'}, steps: [qbnb]}" | qpipe - --dry-run
    done
    for time in "${BAD_TIMES[@]}"; do
        faulty '1:19: time takes MINUTES' "resources: {time: '$time'}" 'steps: [qbnb]'
    done
}

@test "a missing parameter, input or program is named" {
    printf 'params:\n  model:\nsteps: [qread: "${model}"]\n' >p.yaml
    refuses 2 'p.yaml:2:3: the parameter model is missing; give it as model=VALUE' qpipe p.yaml
    refuses 2 'unknown parameter "mode"; did you mean model' qpipe p.yaml mode=x
    refuses 1 'p.yaml:3:16: cannot read the input x.lp: No such file' qpipe p.yaml model=x.lp
    faulty '1:20: no file matches \*.lp' 'stages: {a: {each: "*.lp", steps: [qread]}}'
    faulty '1:26: cannot read the input low.qst' 'steps: [qdesign: {lower: low.qst}]'
    faulty '1:14: no program "no-such" is on the PATH' 'steps: [run: [no-such]]'
    faulty '1:14: .*there is no shell' 'steps: [run: sort -n]'
    faulty '1:14: cannot run p.yaml: it is not an executable' 'steps: [run: [./p.yaml]]'
    faulty '1:14: cannot read the input step.awk' 'steps: [run: [awk, -f, step.awk]]'
    faulty '1:28: cannot read the input data' 'steps: [{run: cat, inputs: [data]}]'
    refuses 1 'absent.yaml: cannot open' qpipe absent.yaml
}

@test "a cycle is named, also through an option" {
    faulty '3:13: a cycle: stage b reads a, which itself depends on b' 'stages:' \
        '  a: {from: b, steps: [qbnb]}' '  b: {from: a, steps: [qbnb]}'
    faulty '1:31: a cycle: stage a reads itself' 'stages: {a: {steps: [qcheck: ["${stages.a}"]]}}'
}

@test "a chain that would lose or lack its input, or overwrite it, is refused" {
    tiny | with >m.qst
    faulty '1:22: qbnb has no input' 'stages: {a: {steps: [qbnb]}}'
    faulty '1:15: qcheck would read its files and lose' 'steps: [qfix, qcheck: m.qst]'
    faulty '1:15: qgen reads no input' 'steps: [qfix, qgen: random]'
    faulty '1:46: m.qst is both this output and an input' 'stages: {a: {steps: [qcheck: m.qst], output: m.qst}}'
    faulty '1:45: p.yaml is both this output and an input' 'stages: {a: {steps: [qgen: random], output: p.yaml}}'
    faulty '3:38: x is an output twice' 'stages:' '  a: {steps: [qgen: random], output: x}' '  b: {steps: [qgen: maxcut], output: x}'
    faulty '1:45: the output .* is not a regular file' 'stages: {a: {steps: [qgen: random], output: .}}'
    faulty '1:45: cannot write m.qst/x' 'stages: {a: {steps: [qgen: random], output: m.qst/x}}'
}

@test "slips in YAML have their place and a remedy" {
    faulty '2:1: not valid YAML.*not tabs' 'steps:' $'\t- qbnb'
    faulty '2:[0-9]+: not valid YAML.*put quotes around' 'params: {s: 1}' 'steps: [qbnb: {seed: ${s}}]'
    faulty '[34]:[0-9]+: not valid YAML.*no-break space' 'params:' '  a: 1' $'  b:\302\2402' 'steps: [qbnb]'
    faulty '3:5: a step names one tool; indent "gap"' 'steps:' '  - qbnb:' '    gap: 1'
    faulty '2:1: the key "steps" stands twice' 'steps: [qbnb]' 'steps: [qfix]'
    faulty '2:1: a second document' 'steps: [qbnb]' '---' 'steps: [qfix]'
    faulty '1: the file is empty' '# nothing'
    faulty '1:1: this is no pipeline' 'qst 1'
    faulty '1:8: .*either "steps:"' 'steps: [qbnb]' 'stages: {}'
    faulty '1:15: .*has no closing' 'steps: [qbnb: "${x"]'
    faulty '1:15: .*NUL' 'steps: [qbnb: "a\0b"]'
    faulty '1:10: "a b" cannot be a name' 'stages: {a b: {steps: [qbnb]}}'
}

@test "anchors, merged keys and JSON work" {
    cat >p.yaml <<'END'
steps:
  - qtabu-goal: &effort {seed: 3, count: 2}
  - qtabu-goal: {<<: *effort, seed: 4}
END
    same "$(qpipe p.yaml -n)" "qtabu-goal --seed 3 --count 2 --plain | qtabu-goal --seed 4 --count 2"
    echo '{"steps":[{"qbnb":{"gap":0.5,"no-presolve":true}}]}' >p.json
    same "$(qpipe p.json -n)" "qbnb --gap 0.5 --no-presolve"
}

@test "a file reads the same however it was saved" {
    printf '# café\nsteps:\n  - run:\n      - echo\n      - café\n' >clean
    printf '\357\273\277' | cat - clean >bom
    sed 's/$/\r/' clean >crlf
    tr '\n' '\r' <clean >cr
    iconv -f UTF-8 -t UTF-16 crlf >utf16
    iconv -f UTF-8 -t UTF-16BE clean >utf16be
    iconv -f UTF-8 -t WINDOWS-1252 clean >cp1252
    head -c -1 clean >unended
    for file in clean bom crlf cr utf16 utf16be cp1252 unended; do
        same "$(qpipe "$file" </dev/null)" café
    done
}

capped() {
    [ -n "${QUBOPIPE_SANITIZED:-}" ] || ulimit -v 262144
    timeout 20 qpipe "$@"
}

@test "past a limit the refusal is quick and clear, within 256 MB" {
    { printf 'steps: ' && head -c 500000 /dev/zero | tr '\0' '['; } >deep
    refuses 1 'deep:1:[0-9]+: .*nested more than 32' capped deep
    awk 'BEGIN { print "a0: &a0 [x, x]"
        for (k = 1; k < 60; k++) printf "a%d: &a%d [*a%d, *a%d]\n", k, k, k - 1, k - 1 }' >aliases
    refuses 1 'aliases:[0-9]+:[0-9]+: more than 200000 values' capped aliases
    echo 'steps: &self [*self]' >loop
    refuses 1 'loop:1:15: the alias' capped loop
    awk 'BEGIN { print "steps: [qbnb]\nparams:\n  p0: xx"
        for (k = 1; k < 60; k++) printf "  p%d: ${p%d}${p%d}\n", k, k - 1, k - 1 }' >doubling
    refuses 1 'doubling:[0-9]+:[0-9]+: the value is longer' capped doubling
    sed '3s/xx/[x]/; s/\(${p[0-9]*}\)${.*/["\1", "\1"]/' doubling >lists
    refuses 1 'lists:[0-9]+:[0-9]+: the pipeline expands to more than' capped lists
    echo 'stages: {a: {sweep: {i: 1..1000, j: 1..1000}, steps: [qgen: random]}}' >square
    refuses 1 'square:1:34: more than 100000 jobs' capped square
    echo 'stages: {a: {sweep: {i: -9000000000000000000..9000000000000000000}, steps: [qgen]}}' >range
    refuses 1 'range:1:25: more than 100000 jobs' capped range
    printf 'stages: {a: {sweep: {i: 1..99999}, steps: [run: [echo, -%090000d]]}}' 0 >wide
    refuses 1 'wide:1:[0-9]+: the pipeline expands to more than' capped wide
    yes '# a comment' | head -c 5000000 >large || true
    refuses 1 'large: .*larger than the limit' capped large
}
