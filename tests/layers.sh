#!/usr/bin/env bash
# Fails if an include in lib/ points to a folder that is not in a lower layer, or if the modules of
# a folder include each other in a circle. A module is a header with the source file of its name.
set -euo pipefail
cd "$(dirname "$0")/../lib"

# From the bottom up. The folders of one line do not include each other. The checker of proofs stands
# below every solver, so that it cannot share a fault with one.
layers='core/base
core/io
core/model
core/stream verify/checker
verify/fixings
convert/import convert/generate convert/penalty
convert/export
search/tabu search/diversity
search/anneal search/structure
search/constrained
search/qubo
search/continuous
search/goal
prove/spin prove/lp
prove/presolve prove/sdp prove/sparse
prove/bnb
prove/certify
study/design study/merge
study/surface
study/check
front/report
front/html
front/cli
front/pipeline'

includes=$(grep -r --include='*.[ch]' '^#include "' . | sed 's,^\./,,')

LAYERS=$layers awk -F '[/"]' '
    BEGIN {
        count = split(ENVIRON["LAYERS"], layers, "\n")
        for (k = 1; k <= count; k++)
            for (f = split(layers[k], folders, " "); f > 0; f--)
                layer[folders[f]] = k
    }
    { from = $1 "/" $2; to = $4 "/" $5 }
    !(from in layer) || !(to in layer) || (from != to && layer[to] >= layer[from]) {
        print "include against the layers: " $0
        bad = 1
    }
    END { exit bad }' <<<"$includes"

# tsort names the modules of each circle.
sed -E 's,^(.*)\.[ch]:#include "(.*)\.h".*,\1 \2,' <<<"$includes" | tsort >/dev/null || {
    echo "these modules include each other in a circle; give what they share a header of its own" >&2
    exit 1
}
