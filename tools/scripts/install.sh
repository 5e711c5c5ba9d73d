#!/bin/sh
# install.sh install|uninstall BUILD: copies the tools and their data to $DESTDIR$PREFIX, or removes
# just those files. The tools find their data by their own place, so the tree can be moved.
set -eu

action=$1
build=$2
root=${DESTDIR:-}${PREFIX:?}

# each MODE SOURCE TARGET
each() {
    if [ "$action" = install ]; then
        mkdir -p "$root/${3%/*}"
        install -m "$1" "$2" "$root/$3"
    else
        rm -f "$root/$3"
    fi
}

umask 022
for source in tools/*.c; do
    tool=$(basename "$source" .c)
    each 755 "$build/bin/$tool" "bin/$tool"
    each 644 "$build/man/$tool.1" "share/man/man1/$tool.1"
    each 644 "$build/completions/$tool" "share/bash-completion/completions/$tool"
done
for format in stream pipeline; do
    each 644 "$build/man/qubopipe-$format.5" "share/man/man5/qubopipe-$format.5"
done
for file in README.md docs/* docs/man/* formats/* pipelines/* examples/* examples/*/* \
    examples/dimod-sampler/qubopipe_dimod/*; do
    [ -f "$file" ] || continue
    mode=644
    [ ! -x "$file" ] || mode=755
    each $mode "$file" "share/qubopipe/$file"
done

if [ "$action" = uninstall ] && [ -d "$root/share/qubopipe" ]; then
    find "$root/share/qubopipe" -depth -type d -empty -delete
fi
