"""The false alarms of an input: its own sources, with their signal destroyed by shuffling."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle, islice

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from qsosift.arrays import Floats
from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.quasar_share import estimate_share
from qsosift.classifier.features.joint import Bands
from qsosift.classifier.training_set.augmentation import screened, shuffled
from qsosift.measure.objects import OK
from qsosift.seeds import generator
from qsosift.settings.config import Config

_SHUFFLES_A_SOURCE = 20  # at most


def shuffled_features(
    calibrated: CalibratedModel, sources: Sequence[Bands], settings: Config
) -> pd.DataFrame:
    """Of the measurable copies. Each band keeps its times, and has its nights permuted alone.

    Shuffling also destroys slow systematics, so these are the false alarms of noise only.
    """
    count = min(max(settings.selector.injections, len(sources)), _SHUFFLES_A_SOURCE * len(sources))
    rng = generator(settings.seed, "false alarms")
    copies = (shuffled(bands, rng) for bands in islice(cycle(map(screened, sources)), count))
    table = replace(calibrated, steps=()).measure_each(copies)
    return table[table["status"] == OK]


def catalog_odds_of_others(total: Floats, from_catalog: Floats, count: int, seed: int) -> Floats:
    """Catalogue evidence for `count` shuffled copies, from the sources that are no quasars.

    A copy with its own source's evidence would make each red quasar a false alarm. Sources are
    drawn by their chance of being no quasar, given their `total` log odds at equal priors.
    """
    if not from_catalog.any():
        return np.zeros(count)
    weight = expit(-total - logit(estimate_share(total)))
    return generator(seed, "catalogue of others").choice(
        from_catalog, count, p=weight / weight.sum()
    )
