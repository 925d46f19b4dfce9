#!/usr/bin/env bash
# Makes target/Rowcall.app, and prints its path.
# Usage: macos.sh [PROGRAM], where PROGRAM is a built rowcall; by default a release is built.
set -euo pipefail
program=${1:+$(cd "$(dirname "$1")" && pwd)/$(basename "$1")}
cd "$(dirname "$0")/../.."

if [ -z "$program" ]; then
    cargo build --locked --release --target-dir target
    program=target/release/rowcall
fi
version=$(sed -n 's/^version = "\([0-9.]*\).*/\1/p' Cargo.toml)
bundle=target/Rowcall.app
rm -rf $bundle
mkdir -p $bundle/Contents/MacOS $bundle/Contents/Resources
cp "$program" $bundle/Contents/MacOS/rowcall
cp src/packaging/rowcall.icns LICENSE $bundle/Contents/Resources
sed "s/@VERSION@/$version/" src/packaging/Info.plist >$bundle/Contents/Info.plist
# The linker's signature covers the program alone. This one is good on the Mac that made it.
if [ "$(uname)" = Darwin ]; then
    codesign --force --sign - $bundle
fi
echo "$PWD/$bundle"
