# The run behind docs/real-data.md. `data`, in the project's root, is the folder that
# QSOSIFT_REAL_DATA names, or a link to it.
dataset: real
datasets:
  real:
    crts:
      source: files
      catalog: data/crts/catalog_extended.csv
      lightcurves:
        - data/crts/lightcurves.csv.gz
        - data/crts/lightcurves_north.csv.gz
    stripe82:
      source: archive
      downloads: data/stripe82   # read-only; a file found here is not downloaded
      wise: true
      spectra:   # SDSS quasars that show the figure; they are not the paper's candidates
        - {path: data/spectra/spec-3836-55302-0258.fits, redshift: 0.3790}
        - {path: data/spectra/spec-6148-56209-0743.fits, redshift: 0.9161}
        - {path: data/spectra/spec-2089-53498-0427.fits, redshift: 2.0680}
        - {path: data/spectra/spec-7582-56960-0790.fits, redshift: 2.2223}
    macho:
      source: files
      catalog: data/macho/catalog.csv
      lightcurves: data/macho/lightcurves.csv.gz
    ztf:
      source: files
      catalog: data/ztf/catalog.csv
      lightcurves: data/ztf/lightcurves.parquet
      read: {band: r}
archives:
  offline: true
  wise:
    file: data/wise/stripe82x_allwise.csv
