#!/usr/bin/env bash
# Runs one target of libFuzzer under AddressSanitizer and UBSan: fuzz.sh NAME SECONDS
# A target is the harness tools/fuzz/NAME.cpp, with a script NAME.R that writes its seeds into the
# folder that it is given. A finding is saved in build/fuzz/NAME, and `fuzzer FILE` there replays it.
set -euo pipefail
cd "$(dirname "$0")/.."
name=$1 seconds=$2
out=$PWD/build/fuzz/$name

rm -rf "$out/seeds" && mkdir -p "$out/seeds" "$out/corpus"
Rscript "tools/fuzz/$name.R" "$out/seeds"
clang++ -std=c++17 -O1 -g -Isrc -D_GLIBCXX_ASSERTIONS -fno-sanitize-recover=all \
  -fsanitize=fuzzer,address,undefined "tools/fuzz/$name.cpp" -o "$out/fuzzer"
"$out/fuzzer" -max_total_time="$seconds" -timeout=20 -print_final_stats=1 \
  -artifact_prefix="$out/" "$out/corpus" "$out/seeds"
