name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  make:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
        target: [test, check-install]
        include:
          - {python: "3.11", target: lint}
          - {python: "3.11", target: docs}
          - {python: "3.11", target: check-envs}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements.lock
      - if: matrix.target == 'test'
        run: sudo apt-get update && sudo apt-get install -y --no-install-recommends texlive-latex-base
      - if: matrix.target == 'check-envs'
        run: echo "$CONDA/condabin" >> "$GITHUB_PATH"
      - run: make ${{ matrix.target }}
