# The versions come from pins.txt: edit that, and run `make envs`.
channels:
  - conda-forge
dependencies:
  - astropy-base=8.0.1
  - astroquery=0.4.11
  - filelock=4.2.0
  - numpy=2.4.6
  - pandas=3.0.6
  - pyarrow=25.0.0
  - pydantic=2.14.1
  - python=3.11
  - pyyaml=6.0.3
  - requests=2.34.2
  - scipy=1.17.1
  - tenacity=9.2.1
  - tqdm=4.70.1
