#!/usr/bin/env bash
# install-commit.sh COMMIT LIBRARY: installs the package as it was at COMMIT, unless LIBRARY has one.
set -euo pipefail
cd "$(dirname "$0")/.."
commit=$1 library=$2

if [ -d "$library/metastable" ]; then exit 0; fi
sources=$(mktemp -d)
trap 'rm -rf "$sources"' EXIT
git archive "$commit" | tar -x -C "$sources"
mkdir -p "$library"
MAKEFLAGS=-j${JOBS:-2} R CMD INSTALL --no-docs --library="$library" "$sources"
