# The versions come from pins.txt: edit that, and run `make envs`.
channels:
  - conda-forge
dependencies:
  - astropy-base=8.0.1
  - jinja2=3.1.6
  - matplotlib-base=3.11.2
  - numpy=2.4.6
  - pandas=3.0.6
  - pyarrow=25.0.0
  - pydantic=2.14.1
  - python=3.11
  - pyyaml=6.0.3
  - scipy=1.17.1
