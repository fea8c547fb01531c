import io

import numpy as np
import pandas as pd
import pytest
from astropy.coordinates import SkyCoord

from qsosift.graham2014.report.results import Results, Survey
from qsosift.graham2014.tables import candidate_lists
from qsosift.graham2014.tables.typesetting import to_csv
from qsosift.graham2014.workflow.places import PRODUCTS
from qsosift.io.storage import write_parquet
from qsosift.settings.config import Config


@pytest.fixture
def results(tmp_path):
    ids = pd.DataFrame({"id": ["blue", "plain", "red", "known"]})
    products = {
        "samples": ids.assign(
            **{"class": ["control"] * 3 + ["qso"]}, subclass="", ra=10.0, dec=[-0.5, 1, 2, 3],
            w1=[14, np.nan, 15.1, 15.1], w2=14.0, w3=np.nan, w3_limit=False, w1_w2=np.nan,
            median_mag=19.0, n_obs=100, redshift=np.nan, bb11_signif_qso=1.0,
            sf="qso", car1="qso", bb11="qso", swv="qso",
        ),
        "ensembles": ids.assign(p_qso=0.9),
        "sky": ids.assign(p_qso=[0.8, 0.7, 0.4, 0.99]),
    }  # fmt: skip
    for name, table in products.items():
        write_parquet(tmp_path / PRODUCTS[name].format(survey="a"), table)
    entry = {"name": "a", "archive": "crts", "simulated": True}
    return Results(tmp_path, [Survey(tmp_path, entry, products)], Config())


def test_our_list_uses_the_colours(results):
    table = candidate_lists.targets(results)
    assert table["source_id"].tolist() == ["red", "plain"]
    assert table["p_qso"][1] == table["p_variability"][1] == 0.7
    combined = candidate_lists.candidates(results).set_index("id")["p_combined"]
    assert combined["red"] == table["p_qso"][0] > 0.9 and combined["blue"] < 0.5


def test_table_6_has_coordinates_that_parse(results):
    table = pd.read_csv(io.StringIO(to_csv(candidate_lists.follow_up(results))))
    places = SkyCoord(table["coordinates"].tolist(), unit=("hourangle", "deg"))
    assert sorted(places.dec.deg) == pytest.approx([-0.5, 1, 2])
