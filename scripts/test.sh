#!/usr/bin/env bash
# Installs what the tests need, builds, and runs them. Its arguments go to vitest.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH="$PATH:/usr/sbin:/sbin"

if [ -d node_modules ]; then npm run --silent build; else npm ci; fi

missing=()
left_out=()
need() {
  local package=$1 tests=$2
  shift 2
  "$@" >/dev/null 2>&1 || { missing+=("$package") && left_out+=("$tests"); }
}
has_library() {
  [[ $(ldconfig -p) == *"$1 "* ]]
}
survey() {
  missing=() left_out=()
  need mariadb-server 'MariaDB' command -v mariadbd
  need mariadb-plugin-spider 'Spider' test -f /usr/lib/mysql/plugin/ha_spider.so
  if [ "$(uname -sm)" = 'Linux x86_64' ]; then
    need libaio1 "Oracle's MySQL" has_library libaio.so.1
    need libnuma1 "Oracle's MySQL" has_library libnuma.so.1
  fi
  need procps 'ps' command -v ps
  need redis-server 'Redis' command -v redis-server
  need stilts 'STILTS' command -v stilts
  need python3-astropy 'astropy' /usr/bin/python3 -c 'import astropy'
  need python3-pyvo 'pyvo' /usr/bin/python3 -c 'import pyvo'
  need python3-astroquery 'astroquery' /usr/bin/python3 -c 'import importlib.metadata as m; m.version("astroquery")'
  need python3-gavo 'DaCHS' command -v dachs
  need postgresql-15-q3c 'DaCHS' test -f /usr/share/postgresql/15/extension/q3c.control
  need postgresql-15-pgsphere 'DaCHS' test -f /usr/share/postgresql/15/extension/pg_sphere.control
  need chromium 'the browser' command -v chromium
}

survey
if [ ${#missing[@]} -gt 0 ] && [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends "${missing[@]}" >/dev/null
  survey
fi

notice() {
  [ ${#missing[@]} -gt 0 ] || return 0
  printf '\nLEFT OUT: the tests that need %s\n' "${left_out[@]}" | sed '/^$/d' | uniq >&2
  echo "To add them on Debian or Ubuntu: sudo apt-get install ${missing[*]}" >&2
}
trap notice EXIT
if [ ${#missing[@]} -gt 0 ] && [ -n "${CI:-}" ]; then
  echo 'In CI no test may be left out.' >&2
  exit 1
fi

# Otherwise glibc hands freed memory back at once, and a fifth of the tests' time goes on taking it again.
export MALLOC_TRIM_THRESHOLD_=268435456 MALLOC_MMAP_THRESHOLD_=33554432
npx vitest run "$@"
