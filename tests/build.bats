#!/usr/bin/env bats
# The Makefile's targets for users.
load helpers

@test "make demo goes from a file to a checked optimum, alternatives and a page" {
    plain_only
    mkdir build
    ln -s "$BUILD/bin" build/bin
    PATH=${PATH#*:} MAKEFLAGS='' make -s -C "$ROOT" -o all demo BUILD="$PWD/build" >out
    grep -Fx 'The optimum is 342, proven and checked.' out
    grep -Ex ' +Solutions +5' out
    grep -q '<svg' "$(sed -n 's/^The report with plots is //p' out)"
}

# A PATH with only the named commands, and mocks that log their calls.
sparse_path() {
    mkdir bin
    for name in "$@"; do ln -s "$(command -v "$name")" bin/; done
}

mock() {
    printf '#!/bin/sh\necho "%s $*" >>"%s/calls"\n' "$1" "$PWD" >"bin/$1"
    chmod +x "bin/$1"
}

@test "setup does nothing when all is there" {
    mkdir bin
    mock apt-get
    same "$(PATH=$PWD/bin:$PATH sh "$ROOT/tools/scripts/setup.sh" build 2>&1)" ""
    [ ! -e calls ]
}

@test "setup installs what is missing, or lists it on other systems" {
    sparse_path sh id env
    refuses 1 'equivalents of these Debian packages: gcc .*zlib1g-dev .*bats' env PATH="$PWD/bin" CC=cc sh "$ROOT/tools/scripts/setup.sh" build
    mock apt-get
    mock sudo
    env PATH="$PWD/bin" CC=cc sh "$ROOT/tools/scripts/setup.sh" build
    grep -q 'apt-get install .* gcc .*zlib1g-dev .*bats' calls
}

@test "only the tools that need BLAS or libyaml link them" {
    linking() {
        for tool in "$BUILD"/bin/*; do
            if readelf -d "$tool" | grep "NEEDED.*$1" >/dev/null; then echo "${tool##*/}"; fi
        done | xargs
    }
    same "$(linking '\(blas\|cholmod\)')" "qbnb qcheck qsdp-bound"
    same "$(linking yaml)" qpipe
}
