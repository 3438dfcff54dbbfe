#!/bin/sh
# Installs the main tarball and one platform's in an empty folder, and checks that they find a fault and pass clean code.
#   try-tarballs.sh DIR PLATFORM
set -eu
folder=$(mktemp -d)
trap 'cd / && rm -rf "$folder"' EXIT
cp "$1"/ts-variance-[0-9]*.tgz "$1/ts-variance-$2"-[0-9]*.tgz examples/basics.ts "$folder"
cd "$folder"
echo '{}' >package.json
npm install --ignore-scripts --no-audit --no-fund --prefer-offline ./*.tgz
npx --no-install ts-variance basics.ts >table.txt
grep -E 'Sink +T +contravariant' table.txt
echo 'export interface Bad<out T> { put: (value: T) => void }' >bad.ts
status=0
npx --no-install ts-variance bad.ts >errors.txt || status=$?
test "$status" = 1
grep -F 'error[annotation-mismatch]' errors.txt
