#!/usr/bin/env bash
# Installs the package outside the checkout, from its tarball and from the git URL of HEAD, and tries each.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
scratch=$(mktemp -d)
demo=
trap '[ -z "$demo" ] || kill "$demo" 2>/dev/null || true; rm -rf "$scratch"' EXIT

# Where better-sqlite3 has no prebuilt binary it is compiled, three times over.
export CFLAGS=-O0 CXXFLAGS=-O0 JOBS=max
unset "${!SKYGRAPH_@}"

fail() {
  echo "check-package: $*" >&2
  exit 1
}

check_demo() {
  XDG_DATA_HOME=$PWD "$skygraph" demo --port 0 >demo.log 2>&1 &
  demo=$!
  local url= tries=0 page script
  until [ -n "$url" ]; do
    kill -0 "$demo" 2>/dev/null && ((tries++ < 180)) || fail "the demo did not start: $(tail demo.log)"
    sleep 1
    url=$(sed -n 's/^Skygraph is serving at \([^,]*\),.*/\1/p' demo.log)
  done
  page=$(curl -fsS "$url/")
  script=$(grep -om1 'assets/[^"]*\.js' <<<"$page") || fail 'the portal has no script.'
  curl -fsS -o /dev/null "$url/$script"
  # ADQL runs in a process of its own, from a file that nothing imports.
  curl -fsS "$url/tap/sync" -d LANG=ADQL -d FORMAT=csv -d 'QUERY=SELECT MAX(mag) FROM hipparcos' -o /dev/null
  kill "$demo"
  wait "$demo"
  demo=
}

check_match() {
  printf 'id,ra,dec\nnear,10,20\nfar,200,-40\n' >a.csv
  printf 'id,ra,dec\nstar,10,20.0001\n' >b.csv
  local pairs
  pairs=$("$skygraph" match a.csv b.csv --radius-arcsec 1 --columns id_1,id_2 | tr -d '\r')
  [ "$pairs" = $'id_1,id_2\nnear,star' ] || fail "the match gave: $pairs"
}

check_library() {
  cp "$checkout/examples/library.js" library.mjs
  [[ $(node library.mjs) == *'is Alcyone'* ]] || fail 'the library example found no match.'
  "$checkout/node_modules/.bin/tsc" --noEmit --strict --allowJs --checkJs --module nodenext --target es2023 \
    --typeRoots "$checkout/node_modules/@types" --types node library.mjs || fail "the library's types do not check."
}

check() {
  mkdir "$scratch/$1"
  cd "$scratch/$1"
  echo '{ "private": true }' >package.json
  npm install --no-audit --no-fund --loglevel error "$2"
  skygraph=$PWD/node_modules/.bin/skygraph
  local extra
  extra=$(cd node_modules/skygraph && find . -path ./node_modules -prune -o \( -name '*.tsbuildinfo' -o -name '*.ts' ! -name '*.d.ts' \) -print)
  [ -z "$extra" ] || fail "the package holds files of the build: $extra"
  check_demo
  check_match
  check_library
  "$skygraph" schema >schema.graphql
  grep -q '^type Query' schema.graphql || fail 'skygraph schema printed no SDL.'
  echo "From the $1: the demo serves the portal, two files match, the library works, and the schema prints."
}

npm pack --silent --pack-destination "$scratch"
check tarball "$scratch"/skygraph-*.tgz
check repository "git+file://$checkout#$(git -C "$checkout" rev-parse HEAD)"
