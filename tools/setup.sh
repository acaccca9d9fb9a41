#!/usr/bin/env bash
# Installs what is missing for one purpose: run, test, bench, fuzz, portable, docs or site. Debian's
# built packages come first, where apt can be used; any R package still missing comes from CRAN.
set -euo pipefail
cd "$(dirname "$0")/.."
purpose=$1

as_root=()
if [ "$(id -u)" != 0 ]; then as_root=(sudo); fi
can_apt() { command -v apt-get >/dev/null && { [ "$(id -u)" = 0 ] || command -v sudo >/dev/null; }; }

updated=false
apt_install() {
  if [ $# = 0 ] || ! can_apt; then return 0; fi
  $updated || "${as_root[@]}" apt-get update -qq || return 0
  updated=true
  local known=() name
  for name in "$@"; do
    if apt-cache show "$name" >/dev/null 2>&1; then known+=("$name"); fi
  done
  if [ ${#known[@]} = 0 ]; then return 0; fi
  echo "Installing ${known[*]}"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${known[@]}" >/dev/null || true
}

# Each is a command and the Debian package that has it.
programs=(Rscript:r-base-dev c++:g++)
case $purpose in
  test) programs+=(clang-format:clang-format clang-tidy:clang-tidy pandoc:pandoc qpdf:qpdf) ;;
  fuzz) programs+=(clang++:clang) ;;
  portable) programs+=(clang++:clang x86_64-w64-mingw32-g++-posix:g++-mingw-w64-x86-64-posix) ;;
  site) programs+=(pandoc:pandoc) ;;
esac
for program in "${programs[@]}"; do
  command -v "${program%%:*}" >/dev/null || apt_install "${program##*:}"
  if ! command -v "${program%%:*}" >/dev/null; then
    echo "Please install ${program%%:*}; on Debian it is in the package ${program##*:}." >&2
    exit 1
  fi
done

# It only saves time.
if [ "$purpose" = test ] && ! command -v ccache >/dev/null; then apt_install ccache; fi

# libFuzzer and the sanitizers' runtimes are packaged apart from the compiler.
has_libfuzzer() {
  echo 'extern "C" int LLVMFuzzerTestOneInput(const char*, unsigned long) { return 0; }' |
    clang++ -fsanitize=fuzzer,address -x c++ - -o /dev/null 2>/dev/null
}
if [ "$purpose" = fuzz ] && ! has_libfuzzer; then
  apt_install libclang-rt-dev
  if ! has_libfuzzer; then
    echo "Please install libFuzzer; on Debian it is in the package libclang-rt-dev." >&2
    exit 1
  fi
fi

# Debian's R packages are built for Debian's R only.
if [ "$(Rscript -e 'cat(R.home())')" = /usr/lib/R ]; then
  missing=$(Rscript tools/dependencies.R "$purpose" list)
  # shellcheck disable=SC2086
  apt_install $missing
fi
Rscript tools/dependencies.R "$purpose" install
