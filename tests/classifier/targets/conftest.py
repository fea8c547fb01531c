import numpy as np
import pandas as pd
import pytest

from tests.io.archives.mock_sky import Sky


@pytest.fixture(scope="package")
def survey():
    """Simulated curves of 12 quasars and 36 stars, and their catalogue. Q0 to Q3 are known."""
    sky, curves, rows = Sky(), [], []
    for number in range(48):
        name = f"Q{number}" if number < 12 else f"S{number}"
        behaviour = "quasar" if number < 12 else "constant"
        body = sky.add(name, 7.0 * number + 1, (-1) ** number * (0.3 + number), behaviour)
        time, mag, mag_err = body.curve("ztf", "r")
        place = {"id": name, "ra": body.ra, "dec": body.dec}
        curves.append(pd.DataFrame(place | {"time": time, "mag": mag, "mag_err": mag_err}))
        wise, gaia = sky.wise(body) or [np.nan] * 4, sky.gaia(body) or [np.nan] * 6
        rows.append([name, *wise, *gaia, f"known {name}" * (number < 4)])
    columns = "id w1 w2 w3 w3_err parallax parallax_err pmra pmra_err pmdec pmdec_err known_as"
    return pd.concat(curves, ignore_index=True), pd.DataFrame(rows, columns=columns.split())
