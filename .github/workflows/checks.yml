# This workflow has not been run yet: the project has so far been checked only by the scripts in .ci, on Linux.
name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  everything:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - run: bash .ci/run

  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements.lock
      - run: python run.py test

  installer:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - uses: mamba-org/setup-micromamba@v2
      - run: bash .ci/windows
      - uses: actions/upload-artifact@v4
        with:
          name: installer
          path: dist/*-setup.exe
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: screenshots
          path: build/windows/screenshots

  installed:
    needs: installer
    runs-on: windows-latest
    timeout-minutes: 20
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: installer
      - name: Install it on real Windows, and grow a texture
        shell: pwsh
        run: |
          Start-Process (Get-Item *-setup.exe).FullName -ArgumentList /S -Wait
          $runtime = "$env:LOCALAPPDATA\Programs\Texture Studio\runtime"
          $gravel = "$runtime\Lib\site-packages\texstudio\resources\textures\gravel.jpg"
          & "$runtime\texstudio.exe" grow $gravel --size 256x256 -o grown.png
          if (-not (Test-Path grown.png)) { exit 1 }
