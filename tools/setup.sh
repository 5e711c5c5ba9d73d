#!/bin/sh
# Installs what is missing to build and test (`setup.sh build`) or to lint (`setup.sh lint`).
set -eu

missing=

has_command() {
    command -v "$1" >/dev/null 2>&1
}

# shellcheck disable=SC2086 # the compiler and its flags are lists of words
has_header() {
    echo "#include <$1>" | ${CC:-cc} ${CPPFLAGS:-} -E - >/dev/null 2>&1
}

# shellcheck disable=SC2086 # as above
has_library() {
    echo "int main(void) { return 0; }" | ${CC:-cc} ${LDFLAGS:-} -x c - "-l$1" -o /dev/null >/dev/null 2>&1
}

# need PACKAGE TEST...: the Debian package is missing unless the test passes.
need() {
    package=$1
    shift
    "$@" || missing="$missing $package"
}

case ${1:-} in
build)
    compiler=${CC:-cc}
    need gcc has_command "${compiler%% *}"
    need binutils has_command ar
    need libc6-dev has_header stdio.h
    need zlib1g-dev has_header zlib.h
    need libopenblas-dev has_library openblas
    need libsuitesparse-dev has_header suitesparse/cholmod.h
    need gzip has_command gzip
    need bats has_command bats
    need bsdutils has_command script
    ;;
lint)
    need clang-format has_command clang-format
    need clang-tidy has_command clang-tidy
    need shellcheck has_command shellcheck
    need pyflakes3 has_command pyflakes3
    ;;
*)
    echo "usage: setup.sh build|lint" >&2
    exit 2
    ;;
esac

[ -n "$missing" ] || exit 0

if ! has_command apt-get; then
    echo "setup: install your system's equivalents of these Debian packages:$missing" >&2
    exit 1
fi

as_root=
if [ "$(id -u)" -ne 0 ]; then
    if ! has_command sudo; then
        echo "setup: as root, run: apt-get install$missing" >&2
        exit 1
    fi
    as_root=sudo
fi

echo "setup: installing$missing"
$as_root apt-get update -qq || echo "setup: some package lists are out of date; trying anyway" >&2
# shellcheck disable=SC2086 # a list of packages
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
