# shellcheck shell=bash disable=SC2034
# The Debian 12 packages that each job of ./run needs.

build_packages=(g++ make cmake ninja-build ccache pkgconf libcli11-dev libcpp-httplib-dev libfmt-dev libmodbus-dev libpaho-mqtt-dev
  libpaho-mqttpp-dev libspdlog-dev libsqlite3-dev libssl-dev libsystemd-dev libyaml-cpp-dev nlohmann-json3-dev)
packaging_packages=(dpkg-dev)
demo_packages=(mosquitto mosquitto-clients python3 python3-paho-mqtt)
unit_test_packages=(doctest-dev librapidcheck-dev)
end_to_end_packages=("${demo_packages[@]}" mbpoll procps socat python3-pymodbus python3-pytest python3-pytest-xdist
  python3-can python3-jinja2 python3-jsonschema python3-yaml python3-serial python3-serial-asyncio openssl)
heavy_test_packages=("${packaging_packages[@]}" dbus git systemd
  can-utils cpio iproute2 kmod qemu-system-x86
  chromium chromium-driver prometheus python3-selenium)
sanitizer_packages=(libasan8 libtsan2 libubsan1)
fuzz_packages=(clang-14 libclang-rt-14-dev llvm-14)
lint_packages=(clang-format clang-tidy mypy shellcheck)

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not a Debian system. Assuming that it has the equivalents of: $*" >&2
    return
  fi

  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query --show --showformat='${db:Status-Abbrev}' "$package" 2>/dev/null) != *[ih]i\ * ]]; then
      missing+=("$package")
    fi
  done
  if [[ ${#missing[@]} -eq 0 ]]; then return; fi

  if [[ $EUID -ne 0 ]]; then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  echo "Installing${as_root[*]:+ with sudo}: ${missing[*]}"
  "${as_root[@]}" apt-get update
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "${missing[@]}"
}
