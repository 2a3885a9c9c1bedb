#!/usr/bin/env bash
# Usage: clean_root.sh WHEEL DEB, as root; `tools/dev packages` runs it.
#
# Makes a minimal system of this machine's release, with nothing but Python and pip. There the wheel
# runs the tutorial, and then the .deb is installed and must give the same forces.
set -euo pipefail

wheel=$1 deb=$2
checkout=$(dirname "$0")/../..
root=$(mktemp -d -t ddforce-root-XXXXXX)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"

# Programs find their libraries through /proc. It is mounted for one command, and seen by no other.
inside() {
  unshare --pid --fork --root="$root" --wd=/work --mount-proc \
    /usr/bin/env -i HOME=/root PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive "$@"
}

echo "making a clean root"
release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
components=main
grep -qx ID=debian /etc/os-release || components=main,universe
debootstrap --variant=minbase --components="$components" --include=python3-venv "$release" "$root" \
  >/dev/null
mkdir -p "$root/work/wheels"
cp "$deb" "$checkout/docs/tutorial.md" "$checkout/tests/install/follow_tutorial.py" "$root/work"

echo "installing the wheel"
# This machine's pip knows how to reach an index, so it fetches what the root's pip installs.
version=$(inside python3 -c 'import platform; print(platform.python_version())')
python3 -m pip download --quiet --only-binary=:all: --python-version "$version" \
  --dest "$root/work/wheels" "$wheel" matplotlib
inside python3 -m venv /venv
inside /venv/bin/pip install --quiet --no-index --find-links wheels ddforce matplotlib
inside PATH=/venv/bin:/usr/bin python follow_tutorial.py tutorial.md
job=(forces loops.data --mu 50e9 --nu 0.3 --core-radius 2 --method lagrange --threads 1
  --set cache_dir=none --quiet)
inside /venv/bin/ddforce "${job[@]}" --output wheel.txt

echo "installing the .deb"
inside apt-get update -qq
inside apt-get install -y -qq --no-install-recommends -o Dpkg::Use-Pty=0 "./$(basename "$deb")" \
  >/dev/null
inside /usr/bin/ddforce "${job[@]}" --output deb.txt
cmp <(grep -v '^#' "$root/work/wheel.txt") <(grep -v '^#' "$root/work/deb.txt")
echo "both give the same forces on $(grep -cv '^#' "$root/work/deb.txt") nodes"
