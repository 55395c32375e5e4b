# shellcheck shell=bash
# Sourced by the scripts that need the oldest compiler. It leaves them in the root of the project.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}/oldest")
export CARGO_TARGET_DIR
toolchain=${GELASIA_TOOLCHAIN:-$CARGO_TARGET_DIR/rust-$oldest}

step() { printf '\n== %s\n' "$*"; }

fail() {
    echo "error: $*" >&2
    exit 1
}

# from_conda FILE PACKAGE: installs the package into the toolchain, unless it has that file.
from_conda() {
    [[ -e $toolchain/$1 ]] && return
    command -v micromamba >/dev/null ||
        fail "$2 from conda-forge is missing, and so is micromamba, which installs it. Put micromamba on the PATH," \
            "or set GELASIA_TOOLCHAIN to a conda environment that has the package."
    local action=create
    [[ -d $toolchain/conda-meta ]] && action=install
    micromamba "$action" --yes --quiet --prefix "$toolchain" --channel conda-forge "rust=$oldest" "$2"
}

# from_debian COMMAND PACKAGE...: installs the packages, unless the command is there.
from_debian() {
    command -v "$1" >/dev/null && return
    { apt-get update && apt-get install --yes --no-install-recommends "${@:2}"; } ||
        fail "$1 is missing. On Debian, install: ${*:2}"
}

from_conda bin/rustc "rust=$oldest"
PATH=$toolchain/bin:$PATH
[[ $(rustc --version) == "rustc $oldest."* ]] || fail "$toolchain has $(rustc --version), and not Rust $oldest"
