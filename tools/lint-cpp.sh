#!/usr/bin/env bash
# Checks all C++ but the generated bindings: lint-cpp.sh format | compile | tidy | portable
set -euo pipefail
cd "$(dirname "$0")/.."
files() { find src tests tools inst -name "$1" ! -name RcppExports.cpp | sort; }
read -ra libraries <<<"$(Rscript -e '
  linked <- sub("[ (].*", "", trimws(strsplit(read.dcf("DESCRIPTION", "LinkingTo"), ",")[[1]]))
  folder <- function(package) system.file("include", package = package, mustWork = TRUE)
  cat(paste("-isystem", vapply(linked, folder, "")))')"
# Without R's own headers, neither Rcpp nor the libraries' bridges to it can be included.
core_flags=(-std=c++17 -Wall -Wextra -Wpedantic -Werror -Isrc "${libraries[@]}")
flags=("${core_flags[@]}" -isystem "$(Rscript -e 'cat(R.home("include"))')")

# The core must stand without R.
compile_core() {
  find src -mindepth 2 -name '*.h' | sed 's/.*/#include "&"/' |
    "$1" "${core_flags[@]}" -I. -fsyntax-only -x c++ -
}

case $1 in
  format)
    { files '*.cpp' && files '*.h'; } | xargs clang-format --dry-run --Werror
    ;;
  compile)
    files '*.cpp' | xargs -P "${JOBS:-2}" -n 1 c++ "${flags[@]}" -fsyntax-only
    compile_core c++
    # It must never end the process.
    if grep -rnE '\b(abort|exit|assert) *\(' src --include='*.h'; then exit 1; fi
    # The event loop must compile quickly, and have the compiler's budget for inlining to itself.
    if c++ "${flags[@]}" -M src/r_engine.cpp | grep -E '/armadillo( |$)|/Eigen/Core'; then exit 1; fi
    ;;
  tidy)
    files '*.cpp' | xargs -P "${JOBS:-2}" -I {} clang-tidy --quiet {} -- "${flags[@]}" 2>&1 |
      { grep -v 'warnings\? generated' || true; }
    ;;
  portable)
    for compiler in clang++ x86_64-w64-mingw32-g++-posix; do
      compile_core $compiler
      # The bindings instantiate the core's templates.
      find src -name 'r_*.cpp' | xargs -P "${JOBS:-2}" -n 1 $compiler "${flags[@]}" -fsyntax-only
      echo "$compiler found nothing."
    done
    ;;
esac
