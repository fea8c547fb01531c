"""Users' files in, tables out: light curves, catalogues and spectra."""
