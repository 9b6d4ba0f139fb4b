#!/usr/bin/env bash
# Prints the folder of a build of release 0.1.0, which the benchmark compares with. Builds it from git the first time.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/shared.sh

COMMIT=5163f2c
folder=${BENCH_RELEASE_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/docgate/release-$COMMIT}

if [[ ! -f $folder/dist/cli/main.js ]]; then
  git cat-file -e "$COMMIT^{commit}" || fail "This checkout lacks commit $COMMIT. Fetch the whole history."
  say "Building release 0.1.0 into $folder"
  mkdir -p "$(dirname "$folder")"
  # It gets its name last, so that an interrupted build is never taken for a whole one.
  building=$(mktemp --directory "$folder-XXXXXX")
  trap 'rm -rf "$building"' EXIT
  git archive "$COMMIT" | tar -x -C "$building"
  DOCGATE_SETUP_PACKAGES=no "$building/scripts/setup.sh" run >&2
  mv --no-target-directory "$building" "$folder"
fi
realpath "$folder"
