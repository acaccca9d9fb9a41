#!/usr/bin/env bash
# Builds the package under each sanitizer, and runs tests against it. Needs GCC on Linux.
set -euo pipefail
cd "$(dirname "$0")/.."

# run NAME FLAGS RUNTIME TESTS
run() {
  local out=$PWD/build/sanitize/$1
  rm -rf "$out" && mkdir -p "$out/source"
  cp -r DESCRIPTION NAMESPACE R src inst "$out/source"
  printf 'CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer %s\nLDFLAGS += %s\n' "$2" "$2" >"$out/Makevars"
  R_MAKEVARS_USER=$out/Makevars MAKEFLAGS=-j${JOBS:-2} \
    R CMD INSTALL --preclean --no-test-load --no-byte-compile -l "$out" "$out/source" >/dev/null
  # R itself is not instrumented, so the runtime must be loaded first, and into R alone: the shell
  # scripts that start it would not survive ThreadSanitizer.
  R_LIBS=$out R CMD env LD_PRELOAD="$(c++ -print-file-name="$3") $(c++ -print-file-name=libstdc++.so)" \
    "$(R RHOME)/bin/exec/R" --no-echo --no-restore -e \
    "Sys.unsetenv('LD_PRELOAD'); testthat::test_dir('tests/testthat', '$4', 'check', package = 'metastable', load_package = 'installed')"
}

export NOT_CRAN=true ASAN_OPTIONS=detect_leaks=0 TSAN_OPTIONS=halt_on_error=1 OPENBLAS_NUM_THREADS=1
unset METASTABLE_SHARED
run address "-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS" libasan.so ""
run thread "-fsanitize=thread" libtsan.so "simulate-spread|checkpoint|theory-modes|theory-mean-field"
echo "The sanitizers found nothing."
