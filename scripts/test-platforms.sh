#!/usr/bin/env bash
# Usage: scripts/test-platforms.sh [RELEASE-ARCHITECTURE...], from the top of the checkout. Builds and tests each.
set -euo pipefail
# shellcheck source=scripts/packages.sh
source scripts/packages.sh
# shellcheck source=scripts/building.sh
source scripts/building.sh
# shellcheck source=scripts/roots.sh
source scripts/roots.sh

# Between them they poll and switch on every kind of bus but SocketCAN, decode every type, and keep and migrate state.
main_scenarios=(tests/e2e/test_{backlog,broker_access,can,command_line,commands,home_assistant_points,id5000,m7000}.py
  tests/e2e/test_{point_keys,publishing,reading,store_format,timed_outputs,transports}.py
  tests/e2e/test_http.py::test_{shows_buses_devices_and_points_with_a_trend,metrics_follow_the_device})

# Usage: test_native BUILD_DIR RELEASE. The root has only the packages that ./run lists, so none may be missing there.
test_native() {
  make_native_root "$1/root" "$2"
  in_root "$1" ./run test
  in_root "$1" ./run package
  in_root "$1" ./run demo --seconds 5
  in_root "$1" env FIELD2MQTT_BINARY="$1/field2mqtt" /usr/bin/python3 -m pytest -m heavy tests/e2e/test_{clone,package}.py
}

# Usage: test_emulated BUILD_DIR RELEASE ARCHITECTURE. The scenarios drive the package, unpacked outside the checkout.
test_emulated() {
  local emulator=(qemu-arm-static -L "$1/root") unpacked=$scratch/$2-$3 package
  if [[ $3 == arm64 ]]; then emulator[0]=qemu-aarch64-static; fi
  cross_build "$@" 1 unit_tests plant_test | tee "$scratch/log"
  package=$(tail -n 1 "$scratch/log")
  "${emulator[@]}" "$1/unit_tests"
  "${emulator[@]}" "$1/plant_test" --seeds 200

  dpkg-deb --extract "$package" "$unpacked"
  printf '#!/usr/bin/env bash\nexec %s "$@"\n' "${emulator[*]@Q} ${unpacked@Q}/usr/bin/field2mqtt" >"$unpacked/emulated"
  chmod +x "$unpacked/emulated"
  configure -DFIELD2MQTT_TESTS=ON
  compile field2mqtt
  FIELD2MQTT_SIMULATOR=$build_dir/field2mqtt FIELD2MQTT_BINARY=$unpacked/emulated FIELD2MQTT_PACKAGE=$package \
    FIELD2MQTT_EMULATED=1 FIELD2MQTT_PATIENCE=${FIELD2MQTT_PATIENCE:-2} \
    /usr/bin/python3 -m pytest -n 4 -m "heavy or not heavy" "${main_scenarios[@]}" tests/e2e/test_package.py
}

if [[ $# -eq 0 ]]; then set -- 13-amd64 13-arm64 12-armhf; fi
for platform; do check_platform "${platform%%-*}" "${platform#*-}"; done
install_missing "${root_packages[@]}" "${emulation_packages[@]}" "${build_packages[@]}" "${end_to_end_packages[@]}" \
  "${release_test_packages[@]}"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for platform; do
  echo "== Debian ${platform/-/ on }"
  if [[ $platform == *-amd64 ]]; then
    test_native "$build_dir/debian$platform" "${platform%%-*}"
  else
    test_emulated "$build_dir/debian$platform" "${platform%%-*}" "${platform#*-}"
  fi
done
echo "Passed on: $*"
