name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  check:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - run: bash .ci/run

  build:
    name: build ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        # The suffix .2.17 is the oldest glibc that the binary runs on. `pgo` marks the targets that their runner can run.
        include:
          - {
              platform: linux-x64-gnu,
              runner: ubuntu-24.04,
              target: x86_64-unknown-linux-gnu,
              suffix: .2.17,
              pgo: true,
            }
          - {
              platform: linux-arm64-gnu,
              runner: ubuntu-24.04-arm,
              target: aarch64-unknown-linux-gnu,
              suffix: .2.17,
              pgo: true,
            }
          - { platform: linux-x64-musl, runner: ubuntu-24.04, target: x86_64-unknown-linux-musl }
          - { platform: linux-arm64-musl, runner: ubuntu-24.04, target: aarch64-unknown-linux-musl }
          - { platform: darwin-x64, runner: macos-15, target: x86_64-apple-darwin }
          - { platform: darwin-arm64, runner: macos-15, target: aarch64-apple-darwin, pgo: true }
          - { platform: win32-x64-msvc, runner: windows-2022, target: x86_64-pc-windows-msvc, pgo: true }
          - { platform: win32-arm64-msvc, runner: windows-2022, target: aarch64-pc-windows-msvc }
    defaults:
      run:
        shell: bash
    env:
      MACOSX_DEPLOYMENT_TARGET: '11.0'
      PLATFORM: ${{ matrix.platform }}
      TARGET: ${{ matrix.target }}
      SUFFIX: ${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - if: github.ref_type == 'tag'
        name: Check the version before the long build
        run: node scripts/publish.mjs "$GITHUB_REF_NAME" --check
      - run: npm ci
      - run: rustup target add "$TARGET"
      # Recording takes a second build, so pull requests skip it. Pushes to main record too, to find faults before a release.
      - if: matrix.pgo && github.event_name == 'push'
        name: Record a profile for the optimiser
        run: |
          rustup component add llvm-tools
          npm run build:js
          node bench/train.mjs target/addon.profdata
          echo PGO=target/addon.profdata >>"$GITHUB_ENV"
      - if: runner.os == 'Linux'
        name: Build with zig as the linker
        run: |
          python3 -m venv "$RUNNER_TEMP/zig"
          "$RUNNER_TEMP/zig/bin/pip" install cargo-zigbuild ziglang
          PATH="$RUNNER_TEMP/zig/bin:$PATH" node scripts/build.mjs --zig --platform "$PLATFORM" --target "$TARGET$SUFFIX" ${PGO:+--pgo "$PGO"}
      - if: runner.os != 'Linux'
        run: node scripts/build.mjs --platform "$PLATFORM" --target "$TARGET" ${PGO:+--pgo "$PGO"}
      - uses: actions/upload-artifact@v7
        with:
          name: binary-${{ matrix.platform }}
          path: ts-variance.${{ matrix.platform }}.node
          if-no-files-found: error

  pack:
    needs: build
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - uses: actions/download-artifact@v8
        with:
          pattern: binary-*
          merge-multiple: true
      - run: npm ci
      - run: npm run build:js
      - run: node scripts/pack.mjs --all tarballs
      - uses: actions/upload-artifact@v7
        with:
          name: tarballs
          path: tarballs

  # The steps that test clear CI, which lets the tests that need cargo or Chromium skip. The job `check` runs those.
  test:
    name: test ${{ matrix.platform }}
    needs: pack
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64-gnu, runner: ubuntu-24.04, image: 'node:20-bullseye' }
          - { platform: linux-arm64-gnu, runner: ubuntu-24.04-arm, image: 'node:20-bullseye' }
          - { platform: linux-x64-musl, runner: ubuntu-24.04, image: 'node:22-alpine' }
          - { platform: linux-arm64-musl, runner: ubuntu-24.04-arm, image: 'node:22-alpine' }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: win32-x64-msvc, runner: windows-2022 }
          - { platform: win32-arm64-msvc, runner: windows-11-arm }
    defaults:
      run:
        shell: bash
    env:
      IMAGE: ${{ matrix.image }}
      PLATFORM: ${{ matrix.platform }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v8
        with:
          name: tarballs
          path: tarballs
      - if: runner.os != 'Linux'
        uses: actions/setup-node@v6
        with:
          node-version: 24
          package-manager-cache: false
      - if: runner.os == 'Linux'
        name: Install the tarballs, and run the Node tests on their binary, in a container
        env:
          CI: ''
        run: |
          docker run --rm --init -e CI -e PLATFORM -v "$PWD:/repo" -w /repo "$IMAGE" sh -ec '
            case "$PLATFORM" in *-musl) apk add --no-cache git ;; esac
            git config --global safe.directory /repo
            sh scripts/try-tarballs.sh tarballs "$PLATFORM"
            sh scripts/test-shipped.sh tarballs "$PLATFORM"'
      - if: runner.os != 'Linux'
        name: Install the tarballs, and run the Node tests on their binary
        env:
          CI: ''
        run: |
          sh scripts/try-tarballs.sh tarballs "$PLATFORM"
          sh scripts/test-shipped.sh tarballs "$PLATFORM"

  publish:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [check, test]
    runs-on: ubuntu-24.04
    environment: npm
    # Trusted publishing: npm takes this job's identity in place of a stored token, and adds provenance.
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          # Its npm is past 11.5.1, the first with trusted publishing.
          node-version: 24
          package-manager-cache: false
      - uses: actions/download-artifact@v8
        with:
          name: tarballs
          path: tarballs
      - run: node scripts/publish.mjs "$GITHUB_REF_NAME" tarballs
