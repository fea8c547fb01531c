from pathlib import Path

import pytest
import yaml

from qsosift import InputError
from qsosift.settings.config import Config, check_config

SHIPPED = yaml.safe_load((Path(__file__).parents[2] / "config.yaml").read_text())


def test_config_yaml_spells_out_every_default():
    assert Config().model_dump(mode="json") == SHIPPED | {"datasets": {}}
    assert set(check_config(SHIPPED).datasets) >= {"demo", "small", "stripe82", "paper"}


def survey(**settings):
    return {"dataset": "mine", "datasets": {"mine": {"ztf": settings}}}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (
            {"cleaning": {"treshold": 1}},
            "cleaning.treshold: unknown setting; did you mean threshold",
        ),
        ({"chunk_size": 0}, "chunk_size: Input should be greater than 0"),
        ({"fit": {"car1": {"tau_range": [5, 1]}}}, "fit.car1.tau_range: the values must increase"),
        (SHIPPED | {"dataset": "dmeo"}, "'dmeo' is not one of demo"),
        (survey(source="file"), "datasets.mine.ztf.source: must be one of files"),
        (survey(source="files"), "datasets.mine.ztf.lightcurves: Field required"),
        (survey(source="files", lightcurves="a", catalogue="b"), "did you mean catalog"),
        ({"datasets": {"../up": {"a": {"source": "simulated"}}}}, "becomes a file name"),
    ],
)
def test_a_wrong_setting_is_named(values, message):
    with pytest.raises(InputError, match=message):
        check_config(values)
