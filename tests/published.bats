#!/usr/bin/env bats
# Published instances against their published values.
load helpers

@test "default searches reach the published values in every format" {
    need_data
    while read -r file options; do
        read -ra words <<<"$options"
        same "$file $(qread "${words[@]}" "$DATA/$file" | qtabu-goal | qcheck | field result value)" "$file $(listed "$file")"
    done <<'END'
orlib/bqp50.txt
orlib/bqp250.txt
biqmac/be/be150.8.1.sparse --format biqmac
biqmac/gka/gka10b.sparse --format biqmac
biqmac/rudy/pm1s_100.0 --format maxcut
biqmac/ising/ising2.5-150_5555 --format maxcut
biqmac/ising/t2g10_5555 --format maxcut
gset/G11 --format maxcut
other/qbsolv/bqp250_1.qubo --maximize
END
}

@test "the main job gives 1000 checked solutions at 95% of bqp2500-1" {
    need_data
    qread --format mqlib "$DATA/orlib/bqp2500-1.sparse.gz" |
        qtabu-goal --best-known 1515944 --target 95% --count 1000 | qhamming | qcheck >out
    same "$(field solution value <out | uniq) $(field solution x <out | sort -u | wc -l)" "1440147 1000"
}
