import numpy as np
import pandas as pd

from qsosift.io.archives.client import Client
from qsosift.io.archives.cones import Cone, Sources
from qsosift.io.archives.macho import MachoSearch


def test_macho_takes_the_nearest_source_and_not_the_longest(configure):
    def source(name, arcsec, epochs):
        place = {"source": name, "ra": 80.0, "dec": -69 + arcsec / 3600}
        return pd.DataFrame({**place, "time": np.arange(epochs), "mag": -5.0, "mag_err": 0.1})

    sources = Sources(pd.concat([source("1.1.1", 0.4, 50), source("1.1.2", -1.0, 900)]))
    search = MachoSearch(Client(configure(offline=True)), "b")
    assert search.curve_at(sources, Cone(80.0, -69.0, 3.0)).id == "1.1.1"
    assert search.curve_at(sources, Cone(81.0, -69.0, 3.0)) is None
