# Calls the same make targets as .ci/run. This workflow has never been run.
name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    # The targets install the Debian packages that they need, which takes root.
    container: python:3.11-bookworm
    strategy:
      fail-fast: false
      matrix:
        targets: [lint lint-vscode demo test, test-vscode, test-windows, test-integration]
    steps:
      - uses: actions/checkout@v4
      - run: make ${{ matrix.targets }}
