#!/bin/sh
# Runs the Node tests in a fresh checkout against the binary in a platform's tarball.
#   test-shipped.sh DIR PLATFORM [WORD...]     the words select test files, as for test.mjs
set -eu
folder=$1 platform=$2
shift 2
npm ci
npm run build:js
tar -xzf "$folder/ts-variance-$platform"-[0-9]*.tgz --strip-components=1 "package/ts-variance.$platform.node"
node scripts/test.mjs "$@"
