#!/bin/sh
# Installs what has been built in build/, once by CMake and once from the Debian
# package, both into a temporary folder. Each copy must repair an example as an
# ordinary user, with the checkout out of sight.
set -eu
cd "$(dirname "$0")/../.."

tools/scripts/install-packages.sh dpkg-dev file groff-base util-linux
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cmake --install build --prefix "$work/cmake/usr" >/dev/null
cpack --config build/CPackConfig.cmake -B "$work/cpack" >/dev/null
apt-get install --simulate "$work"/cpack/*.deb >/dev/null
dpkg-deb --extract "$work"/cpack/*.deb "$work/deb"
chmod -R a+rX "$work"

if [ "$(id -u)" -eq 0 ]; then
  namespace=--mount user='setpriv --reuid=nobody --regid=nogroup --clear-groups'
else
  namespace=-rm user=
fi
for copy in cmake deb; do
  usr=$work/$copy/usr
  # shellcheck disable=SC2016 # The inner shell expands these.
  unshare "$namespace" sh -ec 'mount -t tmpfs none "$1"
    cd "$2/share/clang-relrepair/inputs/fare"
    $3 "$2/bin/clang-relrepair" fare.c --tests=tests' sh "$PWD" "$usr" "$user" \
    >"$work/printed" 2>&1 || { cat "$work/printed" && false; }
  grep -q '^+  if (age <= 12)' "$work/printed"
  groff -man -Tascii -P-cbou "$usr/share/man/man1/clang-relrepair.1" |
    grep -q -- --time-limit
  # shellcheck disable=SC2016
  bash -ec '. "$1/share/bash-completion/completions/clang-relrepair"
    COMP_WORDS=(clang-relrepair --gt) COMP_CWORD=1
    _clang_relrepair "$1/bin/clang-relrepair"
    [ "${COMPREPLY[*]}" = --gtest= ]' bash "$usr"
  echo "installed by $copy: $("$usr/bin/clang-relrepair" --version)"
done
