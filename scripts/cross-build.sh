#!/usr/bin/env bash
# Usage: scripts/cross-build.sh ARCHITECTURE REVISION [TARGET...], from the top of the checkout, in a root that has the
# architecture's libraries. Builds the package, and any other targets.
set -euo pipefail
# shellcheck source=scripts/building.sh
source scripts/building.sh

# dpkg's own tools then work for that architecture.
variables=$(dpkg-architecture --host-arch "$1" --print-set 2> >(grep -v ': warning: ' >&2))
eval "$variables"
export CC=$DEB_HOST_GNU_TYPE-gcc CXX=$DEB_HOST_GNU_TYPE-g++ PKG_CONFIG=$DEB_HOST_GNU_TYPE-pkg-config
configure --no-warn-unused-cli -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR="$DEB_HOST_GNU_CPU" -DFIELD2MQTT_TESTS=ON
compile field2mqtt "${@:3}"
scripts/package.sh "$build_dir" "$build_dir" "$2"
