import os
from pathlib import Path

import pytest
from hypothesis import settings

# Tests run in parallel, and BLAS threads that compete for cores slow the references severalfold.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of real survey data, which the project may not redistribute."""
    folder = os.environ.get("QSOSIFT_REAL_DATA")
    if not folder:
        pytest.skip("QSOSIFT_REAL_DATA does not name a folder of real survey data")
    return Path(folder).resolve()
