"""Where each survey's products lie under results/<dataset>/."""

PRODUCTS = {
    "features": "features/{survey}.parquet",
    "wavelets": "wavelets/{survey}.parquet",
    "posteriors": "posteriors/{survey}.parquet",
    "mocks": "mocks/{survey}.parquet",
    "samples": "samples/{survey}.parquet",
    "selection": "selection/{survey}.parquet",
    "ensembles": "ensembles/{survey}.parquet",
    "sky": "sky/{survey}.parquet",
    "selector": "selector/{survey}.parquet",
    "population": "population/{survey}.json",
    "laws": "work/{survey}/wavelet_laws.json",
    "butler_bloom": "work/{survey}/butler_bloom.json",
    "rankings": "work/{survey}/rankings.parquet",
    "combinations": "work/{survey}/combinations.parquet",
    "timescales": "work/{survey}/timescales.json",
    "spectra": "work/{survey}/spectra.parquet",
    "branch": "work/{survey}/branch.json",
    "noise": "work/{survey}/noise.json",
    "swaps": "work/{survey}/swaps.parquet",
}
# The products that are made chunk by chunk, in work/<survey>/<product>/.
GATHERED = ("features", "wavelets", "posteriors", "mocks")


def data_label(simulated: bool) -> str:
    """What the `data` column of a table says."""
    return "simulated" if simulated else "observed"
