#!/usr/bin/env bash
# Checks all C++ but the generated bindings: lint-cpp.sh format | compile | tidy
set -euo pipefail
cd "$(dirname "$0")/.."
files() { find src tests tools inst -name "$1" ! -name RcppExports.cpp | sort; }
read -ra libraries <<<"$(Rscript -e '
  linked <- sub("[ (].*", "", trimws(strsplit(read.dcf("DESCRIPTION", "LinkingTo"), ",")[[1]]))
  folders <- vapply(linked, function(package) system.file("include", package = package), "")
  cat(paste("-isystem", c(R.home("include"), folders)))')"
flags=(-std=c++17 -Wall -Wextra -Wpedantic -Werror -Isrc "${libraries[@]}")

case $1 in
  format)
    { files '*.cpp' && files '*.h'; } | xargs clang-format --dry-run --Werror
    ;;
  compile)
    files '*.cpp' | xargs -P "${JOBS:-2}" -n 1 c++ "${flags[@]}" -fsyntax-only
    # The core must stand without R, and must never end the process.
    find src -mindepth 2 -name '*.h' | sed 's/.*/#include "&"/' |
      c++ "${flags[@]:0:6}" -I. -fsyntax-only -x c++ -
    if grep -rnE '\b(abort|exit|assert) *\(' src --include='*.h'; then exit 1; fi
    ;;
  tidy)
    files '*.cpp' | xargs -P "${JOBS:-2}" -I {} clang-tidy --quiet {} -- "${flags[@]}" 2>&1 |
      { grep -v 'warnings\? generated' || true; }
    ;;
esac
