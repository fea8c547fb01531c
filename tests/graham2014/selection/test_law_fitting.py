import numpy as np
import pandas as pd
import pytest

from qsosift.graham2014.selection.law_fitting import law_terms, refit_law
from qsosift.graham2014.selection.methods import refitted_laws
from qsosift.measure.wavelet_laws import law_curve
from qsosift.settings.selection import BinningSettings, QuasarLaw, StarLaw, WaveletLawSettings
from tests.graham2014.selection.objects import labelled_objects, wavelet_rows

SCALES = np.arange(3.3, 10)


def population(objects, rng, scatter=0.0):
    laws = {"qso": QuasarLaw(), "star": StarLaw()}
    parts = []
    for name, label in objects[["id", "class"]].to_numpy():
        x = SCALES + rng.uniform(-0.5, 0.5)
        parts.append(
            wavelet_rows(name, x, law_curve(laws[label], x) + rng.normal(0, scatter, len(x)))
        )
    return pd.concat(parts, ignore_index=True)


def test_refitting_recovers_the_law():
    quasars = labelled_objects(400).assign(**{"class": "qso"})
    law = refit_law(population(quasars, np.random.default_rng(0)), QuasarLaw(), BinningSettings())
    assert law_terms(law.model_dump()) == pytest.approx(
        law_terms(QuasarLaw().model_dump()), abs=0.06
    )


def test_a_folds_own_labels_do_not_affect_its_verdicts():
    objects = labelled_objects()
    wavelets = population(objects, np.random.default_rng(0), 0.3)
    held_out = objects["fold"] == 0
    relabelled = objects.assign(**{"class": objects["class"].mask(held_out, "star")})
    honest, swapped = (
        refitted_laws(o, wavelets, WaveletLawSettings(), BinningSettings())[0]
        for o in (objects, relabelled)
    )
    assert honest[held_out].equals(swapped[held_out])
    assert not honest[~held_out].equals(swapped[~held_out])
    assert ((honest > 0) == (objects["class"] == "qso")).mean() > 0.9


def test_levels_with_one_independent_window_do_not_hide_the_rise():
    quasars = labelled_objects(200).assign(**{"class": "qso"})
    wavelets = population(quasars, np.random.default_rng(0))
    wavelets["level"] = wavelets.groupby("id").cumcount() + 2
    wavelets["windows"] = 300 - 2 ** wavelets["level"] + 1
    wavelets.loc[wavelets["level"] == 8, "variance"] *= 0.455  # the median of chi-squared(1)
    refitted, of_all_levels = (
        refit_law(table, QuasarLaw(), BinningSettings()).above[0]
        for table in (wavelets, wavelets.drop(columns="windows"))
    )
    assert refitted == pytest.approx(QuasarLaw().above[0], abs=0.05)
    assert of_all_levels < refitted / 2
