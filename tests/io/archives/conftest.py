import pytest

import qsosift
from qsosift.io.archives.retrieval import retrieve_survey
from qsosift.settings.archives import ArchiveSettings, ArchiveSurvey
from tests.io.archives.checks import positions_of
from tests.io.archives.loopback import serve_archives
from tests.io.archives.mock_sky import Sky


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def archives():
    with serve_archives() as served:
        yield served


@pytest.fixture
def sky(archives):
    """A sky of the test's own, to which it may add bodies."""
    archives.sky = Sky()
    return archives.sky


@pytest.fixture
def configure(archives, tmp_path):
    """Settings for the loopback archives. A dict among the changes updates that group."""

    def configure(config=None, **changes):
        config = config or archives.config(tmp_path / "cache")
        for key, value in changes.items():
            config[key] = config[key] | value if isinstance(value, dict) else value
        return ArchiveSettings(**config)

    return configure


@pytest.fixture
def fetch(configure):
    """`qsosift.fetch` on loopback, at a table's positions or at some bodies'."""

    def fetch(positions, archive, settings=None, **options):
        positions = positions_of(positions) if isinstance(positions, list) else positions
        config = {"archives": (settings or configure(retries=0)).model_dump()}
        return qsosift.fetch(positions, archive, config=config, **options)

    return fetch


@pytest.fixture
def retrieve(configure):
    """Retrieve a survey's samples, or the curves of some bodies of the mock sky."""

    def retrieve(name, bodies=None, *, settings=None, seed=1, **survey):
        targets = bodies and positions_of(bodies)
        return retrieve_survey(
            name, ArchiveSurvey(**survey), settings or configure(), seed, targets
        )

    return retrieve
