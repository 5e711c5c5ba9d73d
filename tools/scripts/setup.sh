#!/bin/sh
# Installs what is missing to build and test (`setup.sh build`), or for one of the other jobs below.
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

has_fuzzer() {
    echo "int LLVMFuzzerTestOneInput(void) { return 0; }" | clang -fsanitize=fuzzer -x c - -o /dev/null >/dev/null 2>&1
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
    need liblzma-dev has_header lzma.h
    need libbz2-dev has_header bzlib.h
    need libzstd-dev has_header zstd.h
    need libminizip-dev has_header minizip/unzip.h
    need libyaml-dev has_header yaml.h
    need libopenblas-dev has_library openblas
    need libsuitesparse-dev has_header suitesparse/cholmod.h
    need coinor-libclp-dev has_header coin/Clp_C_Interface.h
    need gzip has_command gzip
    need xz-utils has_command xz
    need bzip2 has_command bzip2
    need zstd has_command zstd
    need bats has_command bats
    need python3 has_command python3
    need bsdutils has_command script
    need procps has_command pgrep
    need groff-base has_command groff
    ;;
lint)
    need clang-format has_command clang-format
    need clang-tidy has_command clang-tidy
    need shellcheck has_command shellcheck
    need pyflakes3 has_command pyflakes3
    ;;
slurm)
    PATH=$PATH:/usr/sbin:/sbin
    need slurmctld has_command slurmctld
    need slurmd has_command slurmd
    need slurm-client has_command srun
    need munge has_command munged
    need iproute2 has_command ip
    need hostname has_command hostname
    ;;
interop)
    need python3-venv python3 -c "import ensurepip"
    need glpk-utils has_command glpsol
    ;;
browser)
    need chromium has_command chromium
    need fonts-dejavu-core test -d /usr/share/fonts/truetype
    ;;
deb)
    need dpkg-dev has_command dpkg-shlibdeps
    ;;
package)
    need clang has_command clang
    need git has_command git
    need dpkg-dev has_command dpkg-shlibdeps
    ;;
fuzz)
    need clang has_command clang
    need libclang-rt-dev has_fuzzer
    ;;
*)
    echo "usage: setup.sh build|lint|slurm|interop|browser|deb|package|fuzz" >&2
    exit 2
    ;;
esac

# The libraries of tests/interop come from PyPI, unless QUBOPIPE_PYTHON has them already.
finish() {
    if [ "$job" = interop ] && [ -z "${QUBOPIPE_PYTHON:-}" ]; then
        wanted=tests/interop/requirements.txt
        cmp -s $wanted build/venv/installed && return
        echo "setup: installing $wanted into build/venv"
        python3 -m venv build/venv
        build/venv/bin/python -m pip install -q --disable-pip-version-check --no-compile --prefer-binary -r $wanted
        cp $wanted build/venv/installed
    fi
}

job=$1
if [ -z "$missing" ]; then
    finish
    exit 0
fi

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
finish
