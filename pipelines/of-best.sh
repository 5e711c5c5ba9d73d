#!/bin/sh
# of-best.sh OPTION...: runs qtabu-goal on each problem of a solved, plain stream, with the best
# value found so far as --best-known. The search starts afresh, without the earlier solutions.
# As the first option, --within=P stands for the interval from that value to P percent worse.
set -eu

within=
case ${1:-} in
--within=*)
    within=${1#*=}
    case ${within%\%} in
    '' | *[!0-9.]*)
        echo "of-best.sh: within takes a percentage such as 5%, not \"$within\"" >&2
        exit 2
        ;;
    esac
    shift
    ;;
esac

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
trap 'exit 143' HUP INT TERM

folder=$folder within=$within awk '
    $1 == "qst" { file = ENVIRON["folder"] "/" ++count; best = "none"; sense = 0 }
    $1 == "objective" && !sense { sense = / sense=max/ ? 1 : -1 }
    $1 == "result" { for (k = 2; k <= NF; k++) if ($k ~ /^value=/) best = substr($k, 7) }
    $1 != "solution" && $1 != "result" && file != "" { print >file }
    $1 == "end" {
        close(file)
        file = ""
        p = ENVIRON["within"] + 0
        print count, best, (sense * best > 0 ? (100 - p) "%:100%" : "100%:" (100 + p) "%")
    }
    END { exit file != "" || count == 0 }' >"$folder/list"

while read -r number best interval; do
    if [ "$best" = none ]; then
        echo "of-best.sh: problem $number has no feasible solution to take a percentage of" >&2
        exit 1
    fi
    qtabu-goal --best-known="$best" ${within:+"--interval=$interval"} --plain "$@" \
        <"$folder/$number"
done <"$folder/list"
