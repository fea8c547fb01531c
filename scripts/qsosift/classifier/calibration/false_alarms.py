"""The false alarms of an input: its own sources, with their signal destroyed by shuffling."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle, islice

import pandas as pd

from qsosift.classifier.calibration.calibrated_model import CalibratedModel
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
    copies = (shuffled(screened(bands), rng) for bands in islice(cycle(sources), count))
    table = replace(calibrated, steps=()).measure_each(copies)
    return table[table["status"] == OK]
