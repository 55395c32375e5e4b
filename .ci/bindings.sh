# shellcheck shell=bash
# Sourced by the scripts of the bindings. It leaves them in the root of the project.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}/bindings")
export CARGO_TARGET_DIR

step() { printf '\n== %s\n' "$*"; }

fail() {
    echo "error: $*" >&2
    exit 1
}

install_from_debian() {
    { apt-get update && apt-get install --yes --no-install-recommends "$@"; } || fail "install these from Debian: $*"
}
