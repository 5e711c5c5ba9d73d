#!/usr/bin/env bats
# A result is used again only while all that made it is the same.
# shellcheck disable=SC2016 # ${...} is the pipeline's own
load helpers
load pipeline

# worth N: a model whose optimum is N. Those of one digit have the same size.
worth() {
    model max 1 0 "0 0 $1" | with
}

# replace FILE N: the same size and the same time, but another optimum.
replace() {
    worth "$2" >replacement
    touch -r "$1" replacement
    cat replacement >"$1"
    touch -r replacement "$1"
}

# gives N COMMAND...: it succeeds, and its last result has that value.
gives() {
    "${@:2}" >stream
    same "$(field result value <stream | tail -n 1)" "$1"
}

is_up_to_date() {
    qpipe "$@" >/dev/null 2>err
    same "$(cat err)" "qpipe: nothing to do; all is up to date"
}

@test "a file counts as an input however an argument names it" {
    plain_only
    mkdir data
    file='data/my model.qst'
    script_of load "cat '$file'"
    ln -s "$file" link
    while read -r argument; do
        echo "with $argument"
        worth 3 >"$file"
        echo "stages: {a: {steps: [run: [./load, $argument], qbnb]}}" >p.yaml
        gives 3 qpipe p.yaml
        is_up_to_date p.yaml
        replace "$file" 4
        gives 4 qpipe p.yaml
    done <<END
"--model=$file"
"model=$file"
"-m$file"
"--models=absent,$file"
"x:link:y"
"@link"
"file://$PWD/link"
"cat <link | sort; true"
"cat '$file' >&2"
'{"model": "$file"}'
"--from=data"
"cat data/*.qst"
END
}

@test "a path from the command line counts where the program will look for it" {
    mkdir sub
    worth 3 >sub/m.qst
    echo 'params: {model: }
stages: {a: {steps: [run: [cat, "${model}"], qbnb]}}' >sub/p.yaml
    gives 3 qpipe sub/p.yaml model=m.qst
    replace sub/m.qst 4
    gives 4 qpipe sub/p.yaml model=m.qst
}

@test "the file of each is an input, even if a step gets only its stem" {
    worth 3 >m.qst
    script_of load 'cat "$1.qst"'
    echo 'stages: {a: {each: "*.qst", steps: [run: [./load, "${stem}"], qbnb]}}' >p.yaml
    gives 3 qpipe p.yaml
    replace m.qst 4
    gives 4 qpipe p.yaml
}

@test "inputs takes a folder, with any number of files" {
    mkdir -p data/deep
    worth 3 >data/deep/m
    script_of load 'cat data/deep/*'
    echo 'stages: {a: {steps: [{run: ./load, inputs: data}, qbnb]}}' >p.yaml
    qpipe p.yaml --emit-makefile >Makefile
    for way in 'qpipe p.yaml' 'make -s'; do
        rm -f data/deep/n
        replace data/deep/m 3
        gives 3 eval "$way"
        replace data/deep/m 4
        gives 4 eval "$way"
        worth 5 >data/deep/n
        gives 5 eval "$way"
    done
    long=data/$(printf '%0200d' 0)
    touch "$long"{1..700}
    echo 'stages: {a: {steps: [run: [./load, "data/0*"], qbnb]}}' >p.yaml
    gives 5 qpipe p.yaml
    is_up_to_date p.yaml
}

@test "a program or a tool that a script starts is an input" {
    mkdir bin
    PATH=$PWD/bin:$PATH
    worth 3 >three
    worth 4 >four
    script_of step 'qgen'
    for case in 'helper [sh, -c, "helper | cat"]' 'qgen ./step'; do
        read -r program run <<<"$case"
        echo "stages: {a: {steps: [run: $run, qbnb]}}" >p.yaml
        script_of "bin/$program" 'cat three'
        qpipe p.yaml --emit-makefile >Makefile
        gives 3 qpipe p.yaml
        gives 3 make -s
        is_up_to_date p.yaml
        script_of "bin/$program" 'cat four'
        gives 4 qpipe p.yaml
        gives 4 make -s
    done
}

@test "a program that names an earlier stage's output gets this run's" {
    script_of load 'cat out/made.qst'
    ln -s out/made.qst link
    worth 3 >three
    worth 4 >four
    for step in 'run: [cat, out/made.qst]' 'run: [./load, --in=out/../out/made.qst]' 'run: [cat, link]' \
        'run: [./load, out]' '{run: ./load, inputs: out/made.qst}'; do
        echo "with $step"
        rm -rf out .qpipe
        cat >p.yaml <<END
params: {model: three}
stages:
  made: {steps: [run: [cat, "\${model}"]], output: out/made.qst}
  solved: {steps: [$step, qbnb]}
END
        gives 3 qpipe p.yaml -j 2
        gives 4 qpipe p.yaml -j 2 model=four
        gives 3 qpipe p.yaml -j 2
    done
    qpipe p.yaml model=four --dry-run >script.sh
    gives 4 sh -e script.sh
    qpipe p.yaml --emit-makefile >Makefile
    gives 3 make -s -j 2
    replace three 5
    gives 5 make -s -j 2
}

@test "any other way to read this run's results by their path is refused" {
    worth 3 | tee m.qst >made.qst
    ln -s made.qst link
    made='made: {steps: [qcheck: m.qst], output: made.qst}'
    echo "stages: {$made, b: {steps: [qbnb: link]}}" >p.yaml
    refuses 1 'made.qst is both this output and an input' qpipe p.yaml
    rm made.qst
    echo "stages: {b: {steps: [run: [dd, if=made.qst]]}, $made}" >p.yaml
    refuses 1 'p.yaml:1:[0-9]+: stage b names made.qst before this stage writes it' qpipe p.yaml
    echo "stages: {$made, b: {steps: [run: [cat, .qpipe/p/stages/made]]}}" >p.yaml
    refuses 1 'p.yaml:1:[0-9]+: .*the run before; write "\$\{stages.made\}"' qpipe p.yaml
    # A stage that the output is made from can only mean its name.
    echo 'stages: {a: {steps: [run: [echo, name=x]]}, b: {from: a, steps: [run: cat], output: x}}' >p.yaml
    qpipe p.yaml
    is_up_to_date p.yaml
}

@test "a file that a program made becomes an input once something else changes it" {
    worth 3 >default
    script_of load '[ -e "$1" ] || cp default "$1"' 'cat "$1"'
    echo 'stages: {a: {steps: [run: [./load, m.qst], qbnb]}}' >p.yaml
    gives 3 qpipe p.yaml
    is_up_to_date p.yaml
    replace m.qst 4
    gives 4 qpipe p.yaml
    is_up_to_date p.yaml
}

@test "a stage that reads what another writes on the side runs again after it" {
    worth 3 >three
    worth 4 >four
    for step in '[tee, side]' '[sh, -c, "cat >side"]'; do
        rm -rf side .qpipe
        cat >p.yaml <<END
params: {model: three}
stages:
  a: {steps: [qcheck: "\${model}", run: $step], output: a.txt}
  b: {steps: [run: [cat, side], qbnb]}
END
        gives 3 qpipe p.yaml
        is_up_to_date p.yaml
        gives 4 qpipe p.yaml model=four
    done
}

@test "a file after > is no input" {
    echo old >log
    echo 'stages: {a: {steps: [run: [sh, -c, "echo new >> log"]]}}' >p.yaml
    qpipe p.yaml
    is_up_to_date p.yaml
}

@test "an emitted Makefile follows its inputs there and back, and leaves nothing for qpipe" {
    worth 3 >m.qst
    worth 4 >other
    touch -d yesterday other
    echo 'stages: {a: {steps: [qbnb: m.qst]}, b: {from: a, steps: [qcheck]}}' >p.yaml
    qpipe p.yaml --emit-makefile >Makefile
    gives 3 make -s
    mv m.qst kept
    mv other m.qst
    gives 4 make -s
    mv kept m.qst
    gives 3 qpipe p.yaml
    gives 3 make -s
}

@test "what a job made of an input that changed during the run is not used again" {
    make_gate
    worth 3 >three
    worth 4 >four
    cat >p.yaml <<'END'
stages:
  first: {steps: [run: ./gate], output: first.txt}
  read: {steps: [qcheck: m.qst]}
  solved: {from: read, steps: [qbnb]}
END
    ln -s three m.qst
    qpipe p.yaml --emit-makefile >Makefile
    for way in 'qpipe p.yaml' 'make -s'; do
        rm -f open waiting
        $way >/dev/null 2>err 3>&- &
        wait_for has_lines 1 waiting
        ln -sf four m.qst
        touch open
        wait "$!"
        grep 'stage read: .*m.qst changed during the run, so the job will run again' err
        ln -sf three m.qst
        gives 3 eval "$way"
    done
    is_up_to_date p.yaml
}

@test "a result with an interrupted solver is not used again, though a script hides its status" {
    make_tally
    script_of hides 'qtabu-goal --moves 1e14 m.qst & echo $! >solver' 'wait'
    echo 'stages: {a: {steps: [run: ./hides, run: [./tally, a], qcheck], output: a.qst.gz}}' >p.yaml
    qgen random -o m.qst
    for _ in 1 2; do
        rm -f solver
        qpipe p.yaml 2>err 3>&- &
        wait_for has_lines 1 solver
        wait_for is_busy "$(cat solver)"
        kill -TERM "$(cat solver)"
        wait "$!"
        grep 'stage a: a solver was interrupted, so the job will run again' err
    done
    same "$(ran)" "a a"
}

@test "no result or output of another version of qpipe is used" {
    make_tally
    mkdir old
    version=$(qpipe --version | cut -d ' ' -f 3)
    sed "s/${version//./\\.}/${version//[0-9]/0}/g" "$BUILD/bin/qpipe" >old/qpipe
    chmod +x old/qpipe
    old/qpipe --version | grep -F 0.0.0
    script_of load 'cat hidden'
    echo 'stages: {a: {steps: [run: ./load, run: [./tally, a]], output: a.txt}}' >p.yaml
    echo wrong >hidden
    old/qpipe p.yaml
    echo right >hidden
    old/qpipe p.yaml
    same "$(ran) $(cat a.txt)" "a wrong"
    qpipe p.yaml
    same "$(ran) $(cat a.txt .qpipe/p/stages/a | xargs)" "a right right"
}
