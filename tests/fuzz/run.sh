#!/usr/bin/env bash
# run.sh BUILD: runs each fuzzer in BUILD/fuzz for FUZZ_SECONDS, from the project's own samples and
# what earlier runs found. FUZZERS chooses some. An input that fails is kept in BUILD/findings.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$1
corpus=$build/corpus
mkdir -p "$corpus"/{foreign,stream,samples,pipeline,proof} "$build/findings"

# The first byte is the format's position in `qread --help`, or 31 to tell it from the content.
position=0
for format in orlib biqmac mqlib maxcut qbsolv coo bqm bqpjson qubist qs mtx dense csv lp mps opb qplib qkp \
    qaplib tsplib dimacs edges dict npy cqm; do
    sample=$root/tests/fixtures/foreign/tiny.$format
    [ -f "$sample" ] || sample=$root/tests/fixtures/foreign/tiny.qs
    for byte in $position 31; do
        { printf '%b' "\\0$(printf %o "$byte")" && cat "$sample"; } >"$corpus/foreign/$format-$byte"
    done
    position=$((position + 1))
done
for sample in "$root"/tests/fixtures/foreign/tiny.{npz,sparse.npz,binary.bqm,print}; do
    { printf '\037' && cat "$sample"; } >"$corpus/foreign/${sample##*/}"
done
for packer in xz bzip2 zstd; do
    { printf '\037' && $packer <"$root/tests/fixtures/foreign/tiny.npy"; } >"$corpus/foreign/$packer"
done
cp "$root"/tests/fixtures/solutions/* "$corpus/samples"
cp "$root"/tests/fixtures/format-1.qst "$root"/examples/*.qst "$corpus/stream"
gzip <"$root/tests/fixtures/format-1.qst" >"$corpus/stream/gzip"
cp "$root"/pipelines/*.yaml "$corpus/pipeline"
printf 'a,b,x,energy\n0,1,011,-2.5\n' >"$corpus/samples/table"
printf '0110\n+--+\n' >"$corpus/samples/strings"
printf 'a 1\nb 0\n' >"$corpus/samples/list"
printf '{"type": "SampleSet", "version": {"sampleset_schema": "3.2.0"}, "sample_data": {"data": [[3]]},
"sample_packed": true, "variable_labels": ["a", "b", [1]], "variable_type": "SPIN"}' >"$corpus/samples/json"
printf '0branch,0:2/@a/@b\naforce,0:1:3/follow,1:0/parts/enumerate\nbgroup,0,1,3/terms,1,p1:0:10/empty,0,p1:0:9\n' \
    >"$corpus/proof/tree"
printf '0fix,0,p4:0:12,v5/matrix,2,900:90:90:90:90,k3:0:2:5,c1:0:2:4,p1:10:11\n0regions,1,r1:0:2,2:1:-8,r3,2:3:9:0:1\n0tie,0,r1:0:2,2:1:-8:0:1,t1:0,t2:3/enumerate\n' >"$corpus/proof/leaves"
printf '0search,2,n,t2:3:4,y2:3,b2,f5:9,v11,e,d10,z,a3/@a\napenalties,20:3:1:1:1:1:2:1:3:2,9:0:1:0:2:1:4:1/terms,0\n' >"$corpus/proof/search"

for fuzzer in ${FUZZERS:-foreign stream samples pipeline proof}; do
    log=$build/$fuzzer.log
    "$build/fuzz/$fuzzer" -max_total_time="${FUZZ_SECONDS:-60}" -max_len=2048 -timeout=10 -rss_limit_mb=1024 \
        -dict="$root/tests/fuzz/words.dict" -artifact_prefix="$build/findings/$fuzzer-" "$corpus/$fuzzer" 2>"$log" || {
        tail -n 40 "$log"
        exit 1
    }
    echo "$fuzzer: $(tail -n 1 "$log")"
done
