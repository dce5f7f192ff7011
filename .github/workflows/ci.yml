name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

env:
  STILLSTACK_ELECTRON: official

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Install the HEIC encoder, which Ubuntu packages apart
        run: sudo apt-get update && sudo apt-get install --yes libheif-plugin-x265
      - name: Lint, type-check, test, then build and try the installers
        run: |
          sudo git config --system --add safe.directory '*'
          sudo env "PATH=$PATH" STILLSTACK_ELECTRON=official bash .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: installers-Linux
          path: |
            dist/*.deb
            dist/*.AppImage
          if-no-files-found: error

  desktop:
    strategy:
      fail-fast: false
      matrix:
        # sharp is installed for one architecture, so each dmg is made on a machine of its own.
        os: [windows-latest, macos-latest, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      - run: npm test
      - run: npm run dist
      - uses: actions/upload-artifact@v4
        with:
          name: installers-${{ runner.os }}-${{ runner.arch }}
          path: |
            dist/*.exe
            dist/*.dmg
          if-no-files-found: error
