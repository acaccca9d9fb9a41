#!/usr/bin/env bash
# Runs every check, and ends with the counts: each expectation of the tests and each step is one.
set -uo pipefail
cd "$(dirname "$0")/.." || exit 1
export MAKEFLAGS="-j${JOBS:-2}" NOT_CRAN=true
if locale -a | grep -qix 'c.utf-\?8'; then export LC_ALL=C.UTF-8; fi
out=$PWD/build/test
rm -rf "$out" && mkdir -p "$out"
passed=0 failed=0

step() {
  local name=$1 start=$SECONDS
  shift
  echo "== $name"
  if "$@"; then passed=$((passed + 1)); else failed=$((failed + 1)) && echo "FAILED: $name"; fi
  echo "   $((SECONDS - start)) s"
}

# A note fails too. Left out are the checks that need the network, that time the machine, or that
# depend on the debugging flags of the R that builds the package. The build has just run the
# vignettes, so the check does not run them again.
check_package() (
  cd "$out" && R CMD build ../.. || return 1
  _R_CHECK_PKG_SIZES_=false _R_CHECK_TESTS_NLINES_=0 _R_CHECK_CRAN_INCOMING_REMOTE_=false \
    _R_CHECK_SYSTEM_CLOCK_=false _R_CHECK_EXAMPLE_TIMING_THRESHOLD_=60 \
    R CMD check --as-cran --no-manual --no-vignettes metastable_*.tar.gz
  grep -q '^Status: OK' metastable.Rcheck/00check.log
)

count_tests() {
  local pattern='FAIL ([0-9]+) \| WARN ([0-9]+) \| SKIP ([0-9]+) \| PASS ([0-9]+)' summary
  summary=$(grep -hE "$pattern" "$out"/metastable.Rcheck/tests/testthat.Rout* | tail -n 1)
  echo "$summary"
  [[ $summary =~ $pattern ]] || return 1
  failed=$((failed + BASH_REMATCH[1] + BASH_REMATCH[2]))
  passed=$((passed + BASH_REMATCH[4]))
}

step "clang-format" bash tools/lint-cpp.sh format
step "compiler warnings" bash tools/lint-cpp.sh compile
step "clang-tidy" bash tools/lint-cpp.sh tidy
step "R CMD check, with the tests" check_package
step "test results" count_tests
step "lintr" env R_LIBS="$out/metastable.Rcheck${R_LIBS:+:$R_LIBS}" Rscript tools/lint.R

echo "$passed passed, $failed failed"
[ "$failed" = 0 ]
