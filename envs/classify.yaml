# The versions come from pins.txt: edit that, and run `make envs`.
channels:
  - conda-forge
dependencies:
  - astropy-base=8.0.1
  - numba=0.68.0
  - numpy=2.4.6
  - pandas=3.0.6
  - pyarrow=25.0.0
  - pydantic=2.14.1
  - python=3.11
  - scikit-learn=1.9.1
  - scipy=1.17.1
  - threadpoolctl=3.7.0
