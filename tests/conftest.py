import logging
import os
from pathlib import Path

import pytest
from hypothesis import settings

from qsosift.errors import log_warnings

# Tests run in parallel, and BLAS threads that compete for cores slow the references severalfold.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def warnings_in_the_log():
    """As in the commands, so that `caplog` has them. A command leaves its messages switched on."""
    logging.getLogger("qsosift").setLevel(logging.WARNING)
    log_warnings()


@pytest.fixture(scope="session")
def real_data():
    """The folder of real survey data, which the project may not redistribute."""
    folder = os.environ.get("QSOSIFT_REAL_DATA")
    if not folder:
        pytest.skip("QSOSIFT_REAL_DATA does not name a folder of real survey data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def survey():
    """The catalogue and raw curves of a small survey, on the quickest cadence."""
    from qsosift.settings.simulation import SimulationSettings
    from qsosift.simulate.mock_survey import simulate_survey

    settings = SimulationSettings(cadence="stripe82", quasars=40, stars=40, controls=6)
    import pandas as pd

    rows, curves = zip(*simulate_survey("test", settings, seed=1), strict=True)
    return pd.DataFrame(rows)[["id", "class", "subclass"]], list(curves)
