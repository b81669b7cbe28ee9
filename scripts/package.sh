#!/usr/bin/env bash
# Usage: scripts/package.sh BUILD_DIR OUTPUT_DIR [REVISION]. Packs a finished build as a .deb, and prints its path.
set -euo pipefail
umask 022
build_dir=$(realpath "$1")
output_dir=$(realpath "$2")
revision=${3:-1}
templates=$(dirname "$(readlink -f "$0")")/../packaging/debian

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
# The layout that dpkg-shlibdeps expects.
root=debian/field2mqtt
mkdir -p $root/DEBIAN
touch debian/control

DESTDIR=$PWD/$root cmake --install "$build_dir" --prefix /usr --strip >/dev/null
gzip -9n $root/usr/share/man/man1/field2mqtt.1
install -D -m 644 {$root/usr/share,$root/etc}/field2mqtt/config.yaml
echo /etc/field2mqtt/config.yaml >$root/DEBIAN/conffiles
install "$templates"/{postinst,prerm,postrm} $root/DEBIAN
(cd $root && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

version=$(sed -n 's/^CMAKE_PROJECT_VERSION:STATIC=//p' "$build_dir/CMakeCache.txt")-$revision
architecture=$(dpkg --print-architecture)
libraries=$(dpkg-shlibdeps -O $root/usr/bin/field2mqtt)
control=$(<"$templates/control")
cat >$root/DEBIAN/control <<TEXT
${control/\$\{shlibs:Depends\}/"${libraries#shlibs:Depends=}"}
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-Local build} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk --apparent-size $root | cut -f 1)
TEXT

package=$output_dir/field2mqtt_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zgzip --build $root "$package" >/dev/null
echo "$package"
