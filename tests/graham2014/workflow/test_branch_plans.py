import pandas as pd

from qsosift.graham2014.workflow.branch_plans import make_plans
from qsosift.settings.config import Config


def test_a_catalogue_far_larger_than_the_light_curves_has_them_all_tested():
    ids = [str(number) for number in range(4000)]
    catalog = pd.DataFrame({"id": ids, "class": ["qso", "control"] * 2000, "redshift": 1.0})
    config = Config(noise={"max_quasars": 30, "branch": {"max_controls": 30, "null_objects": 20}})
    bands = {"main": "r", "rows": {"r": 1}, "without_curves": ids[40:]}
    plans = make_plans(catalog, bands, config)
    assert len(plans) == 2
    for plan in plans.values():
        assert {*plan.redshifts, *plan.controls} >= set(ids[:40])
