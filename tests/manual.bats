#!/usr/bin/env bats
# The man pages and the completions, which come from the option tables and the specifications.
load helpers

# Sets the roff on standard input as a terminal would show it, and fails at any warning.
typeset_page() {
    groff -man -ww -Tascii -P-cbou -rLL=300n 2>warnings
    same "$(cat warnings)" ""
}

words() {
    tr -cs 'a-zA-Z0-9' '\n' | tr '[:upper:]' '[:lower:]' | sed '/^$/d' | sort -u
}

# The headings of tables, the fences of examples and the targets of links are left out.
markdown_words() {
    awk '!/^```/ && (!/^\|/ || above ~ /^\|/); { above = $0 }' "$1" | sed 's/]([^)]*)//g' | words
}

options_of() {
    "$1" --help=options | field option name | sed 's/^/--/'
}

@test "each tool's man page sets cleanly, with every option and an example that can be copied" {
    for tool in "$BUILD"/bin/*; do
        "$tool" --help=man | typeset_page >page
        grep -Eq "^ +${tool##*/} - [a-z]" page
        agree "$(sed -n '/^OPTIONS/,/^EXIT/s/^       \(-., \)\?\(--[a-z-]*\).*/\2/p' page)" "$(options_of "$tool")"
        agree "$(sed -n '/^EXAMPLES/,/^$/s/^       //p' page)" "$("$tool" --help | sed '1,/^Example/d; s/^  //')"
    done
}

@test "each tool's installed page has its frame, and every word of its page in docs/man" {
    for tool in "$BUILD"/bin/*; do
        source=$ROOT/docs/man/${tool##*/}.md
        awk -v frame="${tool##*/} --help=man" -f "$ROOT/tools/scripts/manpage.awk" "$source" | typeset_page >page
        "$tool" --help=man | sed '/^.SH EXAMPLES/,/^.EE/d' | typeset_page | words >expected
        markdown_words "$source" >>expected
        same "$(sort -u expected | comm -23 - <(words <page))" ""
        same "$(grep -Ec '^(OPTIONS|LIMITS|EXAMPLES)$' page)" 3
        holds "$(grep -c '^ *\$ ' page) >= 2"
    done
    run awk -v frame=false -f "$ROOT/tools/scripts/manpage.awk" "$source"
    same "$status" 1
}

@test "each choice of an option says what it does, in the help and in the man page" {
    for tool in "$BUILD"/bin/*; do
        choices=$("$tool" --help=options | sed -n 's/.* choices=\([^ ]*\).*/\1/p' | tr , '\n' | sort)
        same "$("$tool" --help | sed -n 's/^      \([a-z0-9-]*\)  *[^ ].*/\1/p' | sed '/^$/d' | sort)" "$choices"
        same "$("$tool" --help=man | sed -n '/^.RS/{n;n;s/\\f[BR]//g;s/\\-/-/g;p}' | sort)" "$choices"
    done
}

@test "the pages of the two formats set cleanly, and lose no word of their specifications" {
    for format in stream pipeline; do
        awk -v name="qubopipe-$format" -v version=1 -f "$ROOT/tools/scripts/manpage.awk" "$ROOT/formats/$format.md" |
            typeset_page >page
        grep -q "^QUBOPIPE-${format^^}(5)" page
        markdown_words "$ROOT/formats/$format.md" >expected
        same "$(words <page | comm -13 - expected)" ""
        same "$(grep -E '`|\*\*|\| ---' page || true)" ""
    done
}

@test "text that means something to roff stays text" {
    # shellcheck disable=SC2016 # Markdown
    printf '%s\n' '# Title' '' '.so x \fB '\''q' '' '    .nf \n' '' '| A | B |' '| --- | --- |' '| `a\|b` | .c |' |
        awk -v name=t -f "$ROOT/tools/scripts/manpage.awk" | typeset_page >page
    grep -Fq ".so x \\fB 'q" page
    grep -Fq '.nf \n' page
    grep -Eq 'a\|b +\.c' page
}

# offered WORD...: the completions of the last word.
offered() {
    bash -c 'source <("$1" --help=bash)
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        "$(complete -p "$1" | awk "{ print \$(NF - 1) }")" "$1"
        echo "${COMPREPLY[*]}"' bash "$@"
}

@test "completion offers each tool's options, their choices, and the shipped pipelines" {
    for tool in "$BUILD"/bin/*; do
        agree "$(offered "${tool##*/}" --)" "$(options_of "$tool" | xargs)"
    done
    same "$(offered qbnb --no-)" "--no-heuristics --no-presolve"
    same "$(offered qbnb --bound '')" "lowrank plane regions cycles auto"
    same "$(offered qbnb --bound = p)" "plane"
    same "$(offered qbnb --bound =)" "lowrank plane regions cycles auto"
    same "$(offered qbnb --threads a)" "auto"
    same "$(offered qbnb -o '')" ""
    same "$(offered qgen max)" "maxcut"
    same "$(offered qpipe rob)" "robust"
    printf 'params: {model: , seed: 1}\nsteps: [qbnb]\n' >mine.yaml
    same "$(offered qpipe mi)" "mine.yaml"
    same "$(offered qpipe mine.yaml mo)" "model="
}
