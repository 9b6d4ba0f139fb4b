#!/usr/bin/env bash
# Gets this checkout ready to serve (run), be tested (test) or be timed (bench).
# Each step does nothing when there is nothing to do.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/shared.sh

BUILD_STAMP=node_modules/.cache/docgate-build

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

missing_packages() {
  local choices name
  grep -hv -e '^#' -e '^$' "$@" | while IFS='| ' read -ra choices; do
    for name in "${choices[@]}"; do is_installed "$name" && continue 2; done
    echo "${choices[0]}"
  done
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo --non-interactive "$@"; fi
}

# Never fails: without an engine, the gateway still converts everything that does not need it.
install_packages() {
  local missing reason
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  local install=(apt-get install --yes --no-install-recommends --no-remove "${missing[@]}")

  if [[ ${DOCGATE_SETUP_PACKAGES:-} == no ]]; then
    reason='DOCGATE_SETUP_PACKAGES is "no"'
  elif ! command -v apt-get >/dev/null; then
    reason='this system has no apt-get'
  elif ! as_root true 2>/dev/null; then
    reason='that needs root, or sudo without a password'
  else
    say "Installing Debian packages (DOCGATE_SETUP_PACKAGES=no turns this off): ${missing[*]}"
    # One unreachable source fails the update, yet the others may well have all we need.
    as_root apt-get update --quiet || true
    as_root env DEBIAN_FRONTEND=noninteractive "${install[@]}" && return 0
    reason='apt-get failed'
  fi
  say "Going on without some packages, because $reason. On Debian, install them as root with:"
  echo "  apt-get update && ${install[*]}" >&2
}

# npm writes node_modules/.package-lock.json at the end of every install, which makes it the stamp.
modules_match_lock() {
  node --input-type=commonjs -e '
    const wanted = require("./package-lock.json").packages;
    const installed = require("./node_modules/.package-lock.json").packages;
    const matches = ([path, { version, optional, devOptional }]) =>
      installed[path] ? installed[path].version === version : path === "" || optional || devOptional;
    process.exit(Object.entries(wanted).every(matches) ? 0 : 1);
  ' 2>/dev/null
}

install_modules() {
  modules_match_lock && return
  say 'Installing npm packages'
  npm ci --include=dev --no-audit --no-fund
}

fingerprint() {
  find "$@" -type f -print0 | sort -z | xargs -0 -r sha256sum | sha256sum
}

build() {
  local sources
  sources=$(fingerprint src templates collection-types scripts/build tsconfig*.json package.json package-lock.json)
  mkdir -p dist "$(dirname "$BUILD_STAMP")"
  [[ -f $BUILD_STAMP && $(<"$BUILD_STAMP") == "$sources $(fingerprint dist)" ]] && return
  say 'Building'
  npm run --silent build
  echo "$sources $(fingerprint dist)" >"$BUILD_STAMP"
}

case ${1:-} in
  run) lists=(scripts/packages/run.txt) ;;
  test) lists=(scripts/packages/{run,test}.txt) ;;
  bench) lists=(scripts/packages/{run,test,bench}.txt) ;;
  *) fail 'Usage: scripts/setup.sh run|test|bench' ;;
esac

node -e 'const [major, minor] = process.versions.node.split("."); process.exit(major * 1000 + +minor < 20019 ? 1 : 0)' ||
  fail "docgate needs Node.js 20.19 or later, and this is $(node --version)."
install_packages "${lists[@]}"
install_modules
build
if [[ $1 != run ]]; then
  scripts/test-verapdf.sh >/dev/null
  scripts/test-broker.sh
  scripts/test-database.sh >/dev/null
fi
