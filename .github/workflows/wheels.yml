# Builds the wheel and the two programs for each system, and keeps them as artifacts of the run.
name: Wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Build the wheel, and test it
        run: |
          python -m pip install 'cibuildwheel==3.*'
          python -m cibuildwheel --output-dir wheelhouse
      - name: Take the programs from the wheel
        run: |
          python -m zipfile --extract wheelhouse/*.whl unpacked
          chmod +x unpacked/*.data/scripts/*
          cp LICENSE-MIT LICENSE-APACHE unpacked/*.data/scripts
          tar -czf "farkas-$RUNNER_OS-$RUNNER_ARCH.tar.gz" -C unpacked/*.data/scripts .
      - uses: actions/upload-artifact@v4
        with:
          name: farkas-${{ runner.os }}-${{ runner.arch }}
          path: |
            wheelhouse/*.whl
            farkas-*.tar.gz
          if-no-files-found: error
