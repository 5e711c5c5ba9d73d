#!/bin/sh
# deb.sh BUILD VERSION: packs the built tools as BUILD/qubopipe_VERSION_ARCH.deb.
# DEBFULLNAME and DEBEMAIL name the package's maintainer.
set -eu

build=$(cd "$1" && pwd)
version=$2
architecture=$(dpkg --print-architecture)
work=$build/deb
tree=$work/debian/qubopipe

umask 022
rm -rf "$work"
mkdir -p "$tree/DEBIAN" "$tree/usr/share/doc"
DESTDIR=$tree PREFIX=/usr sh tools/scripts/install.sh install "$build"
ln -s ../qubopipe "$tree/usr/share/doc/qubopipe"
strip "$tree"/usr/bin/*
gzip -9n "$tree"/usr/share/man/man?/*

# dpkg-shlibdeps wants to be in a source package, though it reads nothing from it.
# It does not see Clp, which is loaded on demand.
: >"$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O debian/qubopipe/usr/bin/*)

cat >"$tree/DEBIAN/control" <<END
Package: qubopipe
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-Local build} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$tree/usr" | cut -f 1)
Depends: ${libraries#shlibs:Depends=}, coinor-libclp1, make (>= 4.0)
Suggests: bash-completion, slurm-client
Section: science
Priority: optional
Description: Unix tools for quadratic binary optimisation (QUBO)
 Tools that read and write one stream format, and chain with pipes, Make or
 YAML pipelines. They convert models, search for solutions, bound and prove
 the optimum, and study decisions under uncertainty.
END

package=$build/qubopipe_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zgzip --build "$tree" "$package.part" >/dev/null
mv "$package.part" "$package"
echo "$package"
