#!/usr/bin/env bash
# Makes target/debian/rowcall_VERSION_ARCH.deb, and prints its path. It needs cargo-deb and dpkg-dev.
# Usage: debian.sh [PROGRAM], where PROGRAM is a built rowcall; by default a release is built.
set -euo pipefail
program=${1:+$(realpath "$1")}
cd "$(dirname "$0")/../.."
export CARGO_TARGET_DIR=$PWD/target

if [ -z "$program" ]; then
    cargo build --locked --release
    program=target/release/rowcall
fi
# Cargo.toml lists these files, which the program itself has to write.
staged=target/staged
rm -rf $staged
install -D "$program" $staged/rowcall
strip $staged/rowcall
$staged/rowcall man $staged/man
for shell in bash zsh fish; do
    $staged/rowcall completions $shell >$staged/completions.$shell
done
cargo deb --no-build --no-strip
