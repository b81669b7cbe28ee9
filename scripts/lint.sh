#!/usr/bin/env bash
# Usage: scripts/lint.sh BUILD_DIR, from the top of the checkout. Runs every linter, even after one fails.
set -uo pipefail
build_dir=$1
status=0

echo "shellcheck"
shellcheck --external-sources run .ci/run scripts/*.sh tests/guest/{init,prepare,run,with-vcan} \
  packaging/debian/{postinst,prerm,postrm} docker/healthcheck || status=1

echo "mypy"
mypy --strict --config-file scripts/mypy.ini --cache-dir "$build_dir/mypy" scripts/*.py || status=1

echo "clang-format"
find core daemon tests -name '*.[ch]pp' -print0 | xargs -0 clang-format --dry-run --Werror || status=1

echo "clang-tidy"
# The count of warnings that it prints is of those it hid, in system headers.
find core daemon tests -name '*.cpp' -print0 |
  xargs -0 -n 1 -P 2 clang-tidy -p "$build_dir" --quiet --extra-arg=-Wno-unknown-warning-option 2>&1 |
  sed '/^[0-9]* warnings\? generated\.$/d' || status=1

exit $status
