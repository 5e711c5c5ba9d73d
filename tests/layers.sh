#!/usr/bin/env bash
# Fails if an include in lib/ points to a folder that is not in a lower layer.
set -euo pipefail
cd "$(dirname "$0")/../lib"

grep -r --include='*.[ch]' '^#include "' . | awk -F '[/"]' '
    BEGIN {
        count = split("base;io;model;stream foreign;search diversity generate merge export;" \
                      "spin penalty design feasible continuous;presolve sdp;bnb bound surface;" \
                      "goal prove relax check;report;html;cli;pipeline", layers, ";")
        for (k = 1; k <= count; k++)
            for (f = split(layers[k], folders, " "); f > 0; f--)
                layer[folders[f]] = k
    }
    !($2 in layer) || !($4 in layer) || ($2 != $4 && layer[$4] >= layer[$2]) {
        print "include against the layers: " $0
        bad = 1
    }
    END { exit bad }'
