# shellcheck shell=bash
# How every job configures and compiles. Source it at the top of the checkout.

build_dir=$(realpath -m "${FIELD2MQTT_BUILD_DIR:-build}")
export FIELD2MQTT_BUILD_DIR=$build_dir
export FIELD2MQTT_BINARY=$build_dir/field2mqtt
# With relative paths, checkouts in different folders share their compiled files.
export CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1

configure() {
  # A gateway's compiler may be one that we have not tried, whose warnings must not stop a build there.
  local strict=OFF
  if [[ $HOSTTYPE == x86_64 ]]; then strict=ON; fi
  # A folder that a plain `cmake -B` made keeps its generator: CMake refuses to change it.
  CMAKE_GENERATOR=Ninja cmake -B "$build_dir" --log-level=WARNING -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_CXX_COMPILER_LAUNCHER=ccache -DFIELD2MQTT_WERROR=$strict "$@"
}

compile() {
  # ccache keys on the locale, which Python changes for its children.
  env -u LC_ALL -u LC_CTYPE -u LC_MESSAGES LANG=C.UTF-8 \
    cmake --build "$build_dir" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "$@"
}
