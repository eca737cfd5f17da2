#!/usr/bin/env bash
# Lints and builds the extension, then tests the .vsix in real VS Code (code-server, seen through Chromium).
# It installs what it needs on Debian 12. `ci.sh 10` repeats the test; `screenshots` and `views` take pictures.
set -euo pipefail
cd "$(dirname "$0")"

NODE_VERSION=24.21.0
CODE_SERVER_VERSION=4.139.1
TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/grammar-ls/code-server-$CODE_SERVER_VERSION

install_system_packages() {
  local wanted=(ca-certificates chromium fonts-dejavu-core g++ iproute2 libkrb5-dev make pkg-config python3 python3-pip)
  command -v npm >/dev/null || wanted+=(npm)
  local installed
  installed=$(dpkg-query --show --showformat='${Status}\n' "${wanted[@]}" 2>/dev/null | grep -c 'ok installed' || true)
  if [ "$installed" -lt "${#wanted[@]}" ]; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${wanted[@]}"
  fi
}

npm_install_into() {
  mkdir -p "$1"
  echo '{"private": true}' >"$1/package.json"
  (cd "$1" && timeout 1800 npm install --save-exact --no-audit --no-fund "$2")
}

# code-server needs a newer Node than Debian has, and compiles its native modules against that Node's headers.
install_code_server() {
  rm -rf "$TOOLS"
  npm_install_into "$TOOLS/node" "node@$NODE_VERSION"
  local headers
  headers=$(find "$TOOLS/node" -path '*/include/node/node.h' -print -quit)
  npm_config_nodedir=${headers%/include/node/node.h} npm_config_build_from_source=true JOBS=$(nproc) \
    PATH=$TOOLS/node/node_modules/.bin:$PATH npm_install_into "$TOOLS/server" "code-server@$CODE_SERVER_VERSION"
  touch "$TOOLS/complete"
}

# code-server runs with no password, so it gets a network of its own, with nothing in it but loopback.
in_private_network() {
  local unshare=(unshare --net)
  [ "$(id -u)" = 0 ] || unshare+=(--map-root-user)
  "${unshare[@]}" sh -c 'PATH=$PATH:/usr/sbin ip link set lo up && exec "$@"' sh "$@"
}

install_system_packages
[ -e "$TOOLS/complete" ] || install_code_server
export PATH=$TOOLS/node/node_modules/.bin:$PATH
export CODE_SERVER=$TOOLS/server/node_modules/code-server/out/node/entry.js

timeout 900 npm ci --no-audit --no-fund
npm run lint
npm run package
npm run test:syntax
npm run test:launch
if [ "${1:-}" = screenshots ] || [ "${1:-}" = views ]; then
  in_private_network timeout 900 node --no-warnings "test/$1.ts" "${@:2}"
  exit
fi
for _ in $(seq "${1:-1}"); do
  in_private_network timeout 900 npm run test:editor
done
