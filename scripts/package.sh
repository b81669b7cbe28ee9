#!/usr/bin/env bash
# Usage: scripts/package.sh BUILD_DIR OUTPUT_DIR [REVISION]. Packs a finished build as a .deb, and prints its path.
set -euo pipefail
umask 022
build_dir=$(realpath "$1")
output_dir=$(realpath "$2")
revision=${3:-1}
templates=$(dirname "$(readlink -f "$0")")/../packaging/debian
version=$(sed -n 's/^CMAKE_PROJECT_VERSION:STATIC=//p' "$build_dir/CMakeCache.txt")-$revision
maintainer="${DEBFULLNAME:-Local build} <${DEBEMAIL:-root@localhost}>"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
# The layout that dpkg-shlibdeps expects.
root=debian/field2mqtt
mkdir -p $root/DEBIAN
touch debian/control

DESTDIR=$PWD/$root cmake --install "$build_dir" --prefix /usr --strip >/dev/null
gzip -9n $root/usr/share/man/man1/field2mqtt.1
gzip -9n >$root/usr/share/doc/field2mqtt/changelog.Debian.gz <<TEXT
field2mqtt ($version) unstable; urgency=medium

  * Built from the project's sources, whose git history lists the changes.

 -- $maintainer  $(date --rfc-email --date "@${SOURCE_DATE_EPOCH:-$EPOCHSECONDS}")
TEXT
install -D -m 644 {$root/usr/share,$root/etc}/field2mqtt/config.yaml
echo /etc/field2mqtt/config.yaml >$root/DEBIAN/conffiles
install "$templates"/{postinst,prerm,postrm} $root/DEBIAN
(cd $root && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

architecture=${DEB_HOST_ARCH:-$(dpkg --print-architecture)}
# Two warnings concern Debian itself: 13 has moved its loader to /usr, and its symbol lists leave out ARM's helpers.
harmless='diversions involved|diversion by libc6|reference to symbol __aeabi_'
libraries=$(dpkg-shlibdeps -O $root/usr/bin/field2mqtt 2> >(grep -vE "$harmless" >&2))
control=$(<"$templates/control")
cat >$root/DEBIAN/control <<TEXT
${control/\$\{shlibs:Depends\}/"${libraries#shlibs:Depends=}"}
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $(du -sk --apparent-size $root | cut -f 1)
TEXT

package=$output_dir/field2mqtt_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zgzip --build $root "$package" >/dev/null
echo "$package"
