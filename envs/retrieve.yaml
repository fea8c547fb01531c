channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - astropy==8.0.3
      - astroquery==0.4.12
      - filelock==4.7.0
      - numpy==2.4.6
      - pandas==3.1.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - requests==2.34.2
      - scipy==1.17.1
      - tenacity==9.2.1
      - tqdm==4.70.2
