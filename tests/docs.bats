#!/usr/bin/env bats
# The manual's commands give the output that it shows, and its links lead somewhere.
load helpers

# replay PAGE LEAST: runs the commands in the page's console blocks, of which there are at least so
# many. Their output must be as shown, where a line "..." stands for any lines, and "..." at the
# end of a line for the rest of it and any further lines.
replay() {
    plain_only
    local count k line pattern
    mkdir -p shown work
    ln -sfn "$ROOT/examples" work/examples
    count=$(awk '/^```/ { inside = $0 == "```console"; next }
        inside && /^\$ / { n++; sub(/^\$ /, ""); printf "" >("shown/output" n); more = 1 }
        inside { print >((more ? "shown/command" : "shown/output") n); more = more && /[|\\]$/ }
        END { print n }' "$1")
    [ "$count" -ge "$2" ] || return 1
    for k in $(seq "$count"); do
        cat "shown/command$k"
        (cd work && MAKEFLAGS='' bash -o pipefail "../shown/command$k") >actual || return 1
        pattern=
        while IFS= read -r line; do
            if [ "$line" = ... ]; then
                pattern+='*'
            elif [[ $line == *... ]]; then
                pattern+=$(printf %q "${line%...}")'*'
            else
                pattern+=$(printf %q "$line")$'\n'
            fi
        done <"shown/output$k"
        # shellcheck disable=SC2053 # a pattern
        [[ $(cat actual && echo .) == $pattern. ]] || { diff "shown/output$k" actual; return 1; }
    done
}

@test "the README's example runs as shown" { replay "$ROOT/README.md" 2; }
@test "the tutorial runs as shown" { replay "$ROOT/docs/tutorial.md" 12; }
@test "the recipes run as shown" { replay "$ROOT/docs/recipes.md" 12; }
@test "the page on reports runs as shown" { replay "$ROOT/docs/reports.md" 1; }

@test "the examples of each man page run as shown" {
    for page in "$ROOT"/docs/man/*.md; do
        rm -rf shown work
        replay "$page" 2
    done
}

@test "a page that shows other output fails" {
    sed 's/530  10101110/531  10101110/' "$ROOT/docs/tutorial.md" >spoiled.md
    if replay spoiled.md 12 >log; then return 1; fi
    grep -q '^< .*531' log
}

@test "every link leads to a file, and to a heading in it" {
    cd "$ROOT"
    grep -o '](\([^)]*\))' README.md ./*/*.md docs/man/*.md | sed 's/:](/ /; s/)$//' >"$BATS_TEST_TMPDIR/links"
    holds "$(wc -l <"$BATS_TEST_TMPDIR/links") > 50"
    while read -r page link; do
        echo "$page: $link"
        file=$(dirname "$page")/${link%%#*}
        [[ $link != '#'* ]] || file=$page
        [ -e "$file" ]
        [[ $link != *'#'* ]] ||
            sed -n 's/^#* //p' "$file" | tr -d '`,' | tr 'A-Z ' 'a-z-' | grep -x -- "${link#*#}" >/dev/null
    done <"$BATS_TEST_TMPDIR/links"
}
