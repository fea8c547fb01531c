"""Tables that say how far the other results can be trusted."""

import numpy as np
import pandas as pd

from qsosift.estimators.posterior import PARAMETERS, Interval
from qsosift.graham2014.report.results import Results, Rows, Survey
from qsosift.graham2014.selection.samples import match_quality
from qsosift.measure.objects import OK


def posterior_agreement(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        objects = survey.objects.dropna(subset="car1_tau").set_index("id")
        for name in PARAMETERS if len(objects) else ():
            columns = [name, *(f"{name}_{part}" for part in Interval._fields)]
            chains = (
                survey["posteriors"]
                .query("parameter == @name")
                .set_index("id")
                .dropna(subset="median")
            )
            fits, sampled = objects[columns], chains[list(Interval._fields)]
            if name != "sf_gamma":
                fits, sampled = np.log(fits), np.log(sampled)
            best, low, median, high = (fits[column] for column in columns)
            width = (high - low) / 2
            converged = chains.index[chains["converged"].astype(bool)]
            offset = ((sampled["median"] - median) / width).abs()
            yield {
                "parameter": name,
                "objects": len(objects),
                "best_fit_median_offset": ((best - median) / width).abs().median(),
                "best_fit_inside_68": best.between(low, high).mean(),
                "emcee_objects": len(chains),
                "emcee_converged": len(converged),
                "emcee_median_offset": offset.median(),
                "emcee_worst_converged_offset": offset[converged].max(),
                "emcee_width_ratio": ((sampled["high"] - sampled["low"]) / 2 / width).median(),
                "autocorrelation_steps": chains["autocorrelation_time"].median(),
                "worst_r_hat": chains["r_hat"].max(),
            }

    return results.table(rows, "no light curve could be measured")


def sample_match(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> Rows:
        quasars = survey.sample("qso")
        for label in ("star", "control"):
            pool = survey.objects[
                (survey.objects["class"] == label) & (survey.objects["status"] == OK)
            ]
            for subset, members in (("all", pool), ("matched", pool[pool["matched"]])):
                if len(pool) and len(quasars):
                    used = members.index.equals(survey.sample(label).index)
                    quality = match_quality(members, quasars, results.settings.samples)
                    yield {"class": label, "subset": subset, "used": used, **quality}

    return results.table(rows, "no survey has both quasars and stars or controls")


def object_counts(results: Results) -> pd.DataFrame:
    def rows(survey: Survey) -> pd.DataFrame:
        objects = survey.objects
        counted = objects[
            ["in_sample", "variable", "n_invalid", "n_duplicate", "n_merged", "n_clipped"]
        ]
        counted = counted.assign(
            no_w1_w2=objects["w1_w2"].isna(),
            no_w3=objects["w3"].isna(),
            w3_limit=objects["w3_limit"],
        )
        groups = counted.groupby([objects["class"], objects["status"]])
        return pd.concat([groups.size().rename("objects"), groups.sum()], axis=1).reset_index()

    return results.table(rows, "the dataset has no objects")
