name: Packages

on:
  push:
    branches: [main]
  pull_request:
  release:
    types: [published]

permissions:
  contents: read

jobs:
  # Every target is cross-built on Debian, which is where the libraries' sources come from.
  build:
    runs-on: ubuntu-latest
    container: debian:12
    strategy:
      fail-fast: false
      matrix:
        target: [linux-x64, linux-arm64, windows-x64, macos-arm64]
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/cache@v4
        with:
          path: ~/.cache/gbomlc
          key: ${{ matrix.target }}-${{ hashFiles('release/**') }}
      - run: scripts/package ${{ matrix.target }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist/gboml*

  test:
    needs: build
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: linux-x64, runner: ubuntu-latest, python: "3.9" }
          - { target: linux-arm64, runner: ubuntu-24.04-arm, python: "3.13" }
          - { target: windows-x64, runner: windows-latest, python: "3.11" }
          - { target: macos-arm64, runner: macos-14, python: "3.12" }
    defaults:
      run:
        shell: bash
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/download-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist
      - run: |
          python -m pip install dist/*.whl
          python -c 'import gbomlc; print(gbomlc.load("examples/microgrid/microgrid.gboml").solve())'
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: |
          python -m pip install dist/*.whl 'pytest==8.*'
          GBOMLC=$(python -c 'import shutil; print(shutil.which("gbomlc"))')
          export GBOMLC
          python -m pytest -q -o pythonpath=tests tests/test_portable.py tests/test_conformance.py tests/test_lsp_spine.py

  attach:
    if: github.event_name == 'release'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - working-directory: dist
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ github.event.release.tag_name }}
        run: |
          sha256sum gboml* >SHA256SUMS
          gh release upload "$TAG" ./* --clobber --repo "$GITHUB_REPOSITORY"
