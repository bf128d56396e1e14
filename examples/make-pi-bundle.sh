#!/usr/bin/env bash
# Makes ionhelm-pi.tar.gz: all that a 64-bit Raspberry Pi needs beside its own python3. See docs/integrator/board.md.
# usage: make-pi-bundle.sh [the Pi's Python version, by default 3.11] [DIR to put it in]
# Run it from the environment that has this checkout's ionhelm.
set -euo pipefail
version=${1:-3.11}
out=$(realpath -m "${2:-.}")
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
bundle=$scratch/ionhelm

PYTHONPATH=$root python3 -P -m hil.launcher library --target aarch64 --out "$bundle"

mkdir "$scratch/source"
cp -r "$root"/{guidance,hil,pyproject.toml,README.md,LICENSE} "$scratch/source"
install=(python3 -m pip install --quiet --disable-pip-version-check --no-compile --no-deps --target "$bundle/site")
"${install[@]}" "$scratch/source"
"${install[@]}" --upgrade --only-binary=:all: --python-version "$version" --implementation cp \
  --platform manylinux2014_aarch64 --platform manylinux_2_28_aarch64 numpy cobs pyserial pyzmq
rm -rf "$bundle/site/bin"
cp "$root"/hil/board/ionhelm-{board.service,network.conf} "$root/LICENSE" "$bundle"

cat >"$bundle/ionhelm" <<LAUNCHER
#!/bin/sh
python=\${PYTHON:-python$version}
command -v "\$python" >/dev/null || { echo "This bundle is for \$python; make one for \$(python3 -V)." >&2; exit 2; }
PYTHONPATH=\$(dirname "\$(readlink -f "\$0")")/site exec "\$python" -P -m hil.launcher "\$@"
LAUNCHER
chmod +x "$bundle/ionhelm"

mkdir -p "$out"
tar -C "$scratch" --owner=0 --group=0 --mode=a+rX -czf "$out/ionhelm-pi.tar.gz" ionhelm
echo "Made $out/ionhelm-pi.tar.gz"
