#!/usr/bin/env bats
# The tarball, the Debian package and a clone, each installed and run with its sources gone.
load ../helpers

make() {
    env -u MAKEFLAGS -u MAKELEVEL -u BUILD make -s -j "$(nproc)" "$@"
}

# make_built GOAL...: in the checkout, on the tools that are under test.
make_built() {
    make -C "$ROOT" BUILD="$(realpath --relative-to="$ROOT" "$BUILD")" "$@"
}

# works PREFIX: the tools there run, alone on the PATH, as do pipelines and manuals.
works() (
    PATH=$1/bin:/usr/bin:/bin
    mkdir run
    cd run || return
    same "$(find "$1/bin" -type f | wc -l)" 16
    same "$(qread "$1/share/qubopipe/examples/plan.lp" | qbnb | qcheck | field result value)" 575
    for pipeline in solve prove diverse constrained robust; do
        qpipe "$pipeline" -q -j 2 >summary
        grep -q '<html' "results/$pipeline.html"
    done
    same "$(field result status <results/prove.qst.gz | tail -1)" optimal
    same "$(qpipe --list | grep -c '^paper-')" 5
    for pipeline in "$1"/share/qubopipe/pipelines/paper-*.yaml; do qpipe --dry-run "$pipeline" >/dev/null; done
    gzip -dcf "$1"/share/man/man1/qbnb.1* | finds '^.TH'
    gzip -dcf "$1"/share/man/man5/qubopipe-stream.5* | finds '^.TH'
    bash -c 'source "$0" && complete -p qread' "$1/share/bash-completion/completions/qread"
)

@test "the tarball builds with clang and the user's flags, and installs" {
    tar -xzf "$(make_built dist | tail -1)"
    agree "$(echo qubopipe-*/*)" "$(echo qubopipe-"$(qread --version | cut -d ' ' -f 3)"/{Makefile,README.md,docs,examples,formats,lib,pipelines,tests,tools})"
    make -C qubopipe-* install PREFIX="$PWD/home" CC=clang CFLAGS='-O0 -frecord-command-line' LDFLAGS=-Wl,-rpath,/marker >log 2>&1
    same "$(grep -i warning log || true)" ""
    rm -r qubopipe-*
    readelf -p .GCC.command.line home/bin/qread | finds 'clang.* -O0'
    readelf -d home/bin/qread | finds /marker
    works "$PWD/home"
}

@test "a clone installs under DESTDIR, and uninstalls all that it installed and no more" {
    git -C "$ROOT" rev-parse HEAD >/dev/null 2>&1 || skip "this is not a git checkout"
    git clone -q "file://$ROOT" clone
    prefix="/opt/it's mine; #1"
    mkdir -p "stage$prefix/share/man/man1" && : >"stage$prefix/share/man/man1/other.1"
    # The tarball's test builds from scratch. A clone would too if git leaves out no source, so this
    # one is given the tools.
    same "$(git -C "$ROOT" ls-files --others --ignored --exclude-standard lib tools)" ""
    make -C clone --dry-run >/dev/null
    mkdir clone/build
    cp -r "$BUILD/bin" clone/build
    built=()
    for tool in "$BUILD"/bin/*; do built+=(-o "build/bin/${tool##*/}"); done
    make -C clone "${built[@]}" install DESTDIR="$PWD/stage" PREFIX="$prefix" >/dev/null
    cp -r "stage$prefix" "moved here"
    make -C clone clean
    make -C clone uninstall DESTDIR="$PWD/stage" PREFIX="$prefix"
    same "$(find stage -type f -o -name qubopipe)" "stage$prefix/share/man/man1/other.1"
    rm -rf clone
    works "$PWD/moved here"
}

@test "the Debian package names its dependencies, and runs" {
    package=$(make_built deb | tail -1)
    for needed in libc6 zlib1g libyaml libopenblas libcholmod coinor-libclp1 make; do
        dpkg-deb --field "$package" Depends | finds "$needed"
    done
    apt-get install --simulate "$package" | finds '^Inst qubopipe'
    same "$(dpkg-deb --contents "$package" | awk '$2 != "root/root" || $6 !~ /^\.\/($|usr\/)/')" ""
    dpkg-deb --extract "$package" root
    works "$PWD/root/usr"
}
