#!/usr/bin/env bats
# Every published file is read as best-known.tsv describes it, or refused for a true reason.
load helpers

# The options that a file needs, because its content does not tell.
options_for() {
    case $1 in
    biqmac/be/* | biqmac/gka/* | *.bq) echo --format biqmac ;;
    biqmac/* | gset/* | */sampleMaxCut.txt) echo --format maxcut ;;
    *.sparse.gz | */sampleQUBO.txt) echo --format mqlib ;;
    other/qbsolv/bqp*) echo --maximize ;;
    esac
}

reason_for() {
    case ${1#other/} in
    mps/qjh*) echo 'variable "x1" is continuous' ;;
    lp/qiskit-sample.lp) echo 'variable "z" is continuous' ;;
    dimod-coo/coo_qubo.qubo) echo 'the file ends after 4 entries' ;;
    qbsolv/qubotools-01-bool.qubo) echo 'after the 2 entries that line 7 promises' ;;
    esac
}

read_published() {
    # shellcheck disable=SC2046 # a list of options
    qread -q --plain $(options_for "$1") "$DATA/$1"
}

best_of() {
    read_published "$1" | qtabu-goal -q "${@:2}" | qcheck -q | field result value | xargs
}

@test "each file has the listed size and sense, or is refused for its reason" {
    need_data
    (cd "$DATA" && find . -mindepth 2 -type f | cut -c 3-) >files
    while read -r file; do
        reason=$(reason_for "$file")
        if [ -n "$reason" ]; then
            refuses 1 "$reason" read_published "$file"
        else
            echo "file $file"
            read_published "$file" | grep -E '^(problem|objective) '
        fi
    done <files >heads
    awk -F '[ =]' '$1 == "file" { file = $2 } $1 == "problem" { n = $5 } $1 == "objective" { print file, n, $5 }' heads |
        sort -u >found
    awk -F '\t' 'NR > 1 { print $1, $3, $4 }' "$DATA/best-known.tsv" | sort -u >listed
    same "$(comm -13 found listed)" ""
}

@test "the files of other programs reach their listed values" {
    need_data
    awk -F '\t' '$1 ~ /^other/ || $1 ~ /jeu_100_25_[12]\.txt/ { print $1, $5 }' "$DATA/best-known.tsv" >listed
    while read -r file value; do
        same "$file $(best_of "$file" --stop-at "$value")" "$file $value"
    done <listed
}

@test "one model in several formats is the same model" {
    need_data
    for name in QPLIB_0067 QPLIB_3506; do
        agree "$(read_published other/opb/$name.opb | field objective terms)" "$(read_published other/qplib/$name.qplib | field objective terms)"
    done
    agree "$(read_published other/dimod-coo/bqp50_01.qubo | field objective terms)" "$(read_published other/qbsolv/bqp50_1.qubo | field objective terms)"
    agree "$(best_of other/lp/labs005.lp)" "$(listed other/qoblib-qs/labs005.qs)"
    agree "$(best_of other/bq-mc/be120.3.5.mc)" "$((-$(listed biqmac/be/be120.3.5.sparse)))"
    same "$(best_of other/mqlib/sampleQUBO.txt)" 6
    for name in 001b 001s; do
        holds "($(best_of other/bqpjson/$name.json --count 1) - ($(best_of other/qbsolv/$name.qubo --count 1))) ^ 2 < 1e-18"
    done
}
