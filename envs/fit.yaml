# The versions come from pins.txt: edit that, and run `make envs`.
channels:
  - conda-forge
dependencies:
  - emcee=3.1.6
  - numba=0.68.0
  - numpy=2.4.6
  - pandas=3.0.6
  - pyarrow=25.0.0
  - pydantic=2.14.1
  - python=3.11
  - scipy=1.17.1
