# shellcheck shell=bash disable=SC2154
# Small Debian systems in a folder, in which to build for another release or processor. They need no root rights, and
# change nothing on the machine. Source it after packages.sh.

# Usage: check_platform RELEASE ARCHITECTURE
check_platform() {
  local fault=
  if [[ ! $1 =~ ^(12|13)$ ]]; then fault="the Debian release must be 12 or 13, not '$1'"; fi
  if [[ ! $2 =~ ^(amd64|arm64|armhf)$ ]]; then fault="the architecture must be amd64, arm64 or armhf, not '$2'"; fi
  if [[ $HOSTTYPE != x86_64 ]]; then fault="building for another system needs an amd64 machine"; fi
  if [[ -n $fault ]]; then
    echo "./run: $fault" >&2
    exit 2
  fi
}

# Usage: make_root FOLDER RELEASE ARCHITECTURE PACKAGE... The root's own programs are amd64 ones.
make_root() {
  local root=$1 suite architectures=amd64 recipe="${*:2}"
  if [[ -f $root/recipe && $(<"$root/recipe") == "$recipe" ]]; then return; fi
  case $2 in
    12) suite=bookworm ;;
    13) suite=trixie ;;
  esac
  if [[ $3 != amd64 ]]; then architectures+=,$3; fi
  echo "Making a Debian $2 system for $3 in $root"
  rm -rf "$root"
  mkdir -p "$root"
  if ! mmdebstrap --verbose --variant=minbase --architectures="$architectures" --include="${*:4}" --skip=check/qemu \
    --dpkgopt=force-unsafe-io "$suite" - 2>"$root.log" |
    tar --extract --no-same-owner --exclude='./dev/*' --directory "$root"; then
    tail -n 20 "$root.log" >&2
    echo "./run: mmdebstrap could not make it; all that it said is in $root.log" >&2
    echo "If it could not check a signature, upgrade the package debian-archive-keyring." >&2
    exit 1
  fi
  echo "$recipe" >"$root/recipe"
}

# Usage: make_native_root FOLDER RELEASE
make_native_root() {
  make_root "$1" "$2" amd64 "${build_packages[@]}" "${unit_test_packages[@]}" "${end_to_end_packages[@]}" \
    "${release_test_packages[@]}"
}

# Usage: in_root BUILD_DIR COMMAND... It runs in BUILD_DIR/root, and sees only the checkout and BUILD_DIR beside that.
in_root() {
  local name passed=()
  for name in CMAKE_BUILD_PARALLEL_LEVEL DEBFULLNAME DEBEMAIL FIELD2MQTT_PATIENCE; do
    if [[ -n ${!name:-} ]]; then passed+=(--setenv "$name" "${!name}"); fi
  done
  mkdir -p "$1/home"
  bwrap --unshare-user --uid 65534 --gid 65534 --die-with-parent --bind "$1/root" / --dev /dev --bind /proc /proc \
    --tmpfs /tmp --bind "$PWD" "$PWD" --bind "$1" "$1" --chdir "$PWD" --clearenv --setenv PATH /usr/bin:/usr/sbin \
    --setenv LANG C.UTF-8 --setenv HOME "$1/home" --setenv FIELD2MQTT_BUILD_DIR "$1" "${passed[@]}" "${@:2}"
}

# Usage: cross_build BUILD_DIR RELEASE ARCHITECTURE REVISION [TARGET...]
cross_build() {
  local for_target=("${libraries[@]}" librapidcheck-dev)
  make_root "$1/root" "$2" "$3" "${build_tools[@]}" "${packaging_packages[@]}" "${portable_libraries[@]}" doctest-dev \
    "crossbuild-essential-$3" pkgconf:"$3" "${for_target[@]/%/:$3}"
  in_root "$1" scripts/cross-build.sh "${@:3}"
}
