#!/usr/bin/env bash
# Renders rowcall.svg for the window, Windows and macOS. The results are committed, so that a build
# needs none of these tools (Debian: librsvg2-bin icoutils icnsutils).
set -euo pipefail
cd "$(dirname "$0")"

sizes=$(mktemp -d)
trap 'rm -r "$sizes"' EXIT
for size in 16 24 32 48 256 512; do
    rsvg-convert --width $size rowcall.svg --output "$sizes/$size.png"
done
cp "$sizes/256.png" rowcall.png
icotool --create --output rowcall.ico "$sizes"/{16,24,32,48}.png --raw "$sizes/256.png"
png2icns rowcall.icns "$sizes"/{16,32,256,512}.png >/dev/null
