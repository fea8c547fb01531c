"""Turning points of the quasars and of their mocks, and what they move with."""

import math
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from qsosift.graham2014.timescales.measurement import luminosity_relation
from qsosift.population.turning_points import Turning, describe, find_turning
from qsosift.seeds import generator
from qsosift.settings.config import Config

PROPERTIES = ("median_err", "median_mag", "redshift")
# The paper's model gives every quasar the same variability, so any trend in its mocks is spurious.
COMPARED = ("quasars", "own_fitted", "paper_quoted")


@dataclass(frozen=True)
class Curves:
    points: dict[str, pd.DataFrame]  # each curve's rest-frame `log_points`
    quasars: pd.DataFrame  # sorted by id
    config: Config

    def overall(self, curve: str) -> dict[str, Any]:
        turning = self._turning(curve, self.quasars, "all")
        return {"medians": asdict(turning.medians), "minimum": describe(turning.minimum)}

    def trend(self, curve: str, column: str) -> dict[str, Any]:
        """The turning point in thirds of `column`, and its shift (octaves) from first to last."""
        ordered = self.quasars.sort_values(column, kind="stable")
        thirds = [ordered.iloc[rows] for rows in np.array_split(np.arange(len(ordered)), 3)]
        minima = [
            self._turning(curve, members, f"{column} {k}").minimum
            for k, members in enumerate(thirds)
        ]
        return {
            "bins": [
                {"median": members[column].median(), "minimum": describe(minimum)}
                for members, minimum in zip(thirds, minima, strict=True)
            ],
            "shift": minima[-1].log_tau - minima[0].log_tau,
            "shift_err": math.hypot(minima[-1].error, minima[0].error),
        }

    def luminosity(self, curve: str) -> dict[str, Any]:
        """The paper's relation, in the paper's bins and by its single cubics."""
        bins = []
        for bright, faint in pairwise(self.config.timescales.abs_mag_edges):
            members = self.quasars[self.quasars["abs_mag"].between(bright, faint, inclusive="left")]
            minimum = self._turning(curve, members, f"{bright}", local=False).minimum
            bins.append({"abs_mag": members["abs_mag"].median(), "minimum": describe(minimum)})
        return luminosity_relation(bins)

    def _turning(
        self, curve: str, members: pd.DataFrame, label: str, *, local: bool = True
    ) -> Turning:
        points, config = self.points[curve], self.config
        settings = config.timescales.model_copy(update={"bootstrap": config.noise.bootstrap})
        rng = generator(config.seed, "noise turning", curve, label)
        chosen = points[points["id"].isin(members["id"])]
        return find_turning(chosen, config.binning, settings, rng, local=local)
