name: Portability report

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  measure:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - name: Install software drivers and peers
        if: runner.os == 'Linux'
        run: >
          sudo apt-get update && sudo apt-get install -y --no-install-recommends
          xvfb xauth mesa-vulkan-drivers libvulkan1 libgl1 libgl1-mesa-dri libegl1 libegl-mesa0 libgles2
          libfftw3-single3 libfftw3-double3 python3-scipy
      - name: Measure
        # PowerShell would swallow the `--`.
        shell: bash
        run: npm run report -- --quick --label ${{ matrix.os }} --out report/results/this
      # A report that shows a fault is still wanted.
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: results-${{ matrix.os }}
          path: report/results/this/results.json
          if-no-files-found: error

  merge:
    needs: measure
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - uses: actions/download-artifact@v4
        with:
          pattern: results-*
          path: report/results/parts
      - name: Merge
        run: |
          npm run report -- merge report/results/parts/* --out report/results/merged
          cat report/results/merged/summary.md >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        with:
          name: portability-report
          path: report/results/merged
