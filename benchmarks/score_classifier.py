"""The bundled model's scores in docs/classifier.md, out of fold, and its reliability plot.

Each fold of each survey is classified as one unlabelled input, by a model that saw nothing of it.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd

from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.quasar_share import estimate_share, purity_at
from qsosift.classifier.calibration.sample import Sample
from qsosift.classifier.calibration.survey import calibrate_to_survey
from qsosift.classifier.features.all_bands import Bands
from qsosift.classifier.metrics import reliability
from qsosift.classifier.model import Model
from qsosift.classifier.training.bundled_model import (
    SEED,
    TRAINER,
    Surveys,
    all_examples,
    load_surveys,
)
from qsosift.classifier.training.colour import colour_evidence
from qsosift.classifier.training.cross_validation import cross_validate
from qsosift.classifier.training_set import augmentation, mocks
from qsosift.classifier.training_set.examples import usable
from qsosift.curves.raw import by_object
from qsosift.io.figure_style import PALETTE, panels, save, styled
from qsosift.settings.config import Config
from qsosift.simulate.contaminants import walk

CONFIG = Config()
EARLY = 58848.0  # MJD; until then, all classes of ZTF have been observed alike
FIGURE = Path(__file__).parents[1] / "docs/figures/classifier_reliability.png"
# An input's name in the plot, and as many bins as its objects can fill.
DRAWN = {"ztf, early": ("ZTF, early", 6), "crts": ("CRTS", 6), "ogle": ("OGLE", 3)}
Labelled = tuple[str, int, Bands]  # kind, fold and curves


def scored_inputs(surveys: Surveys) -> dict[tuple[str, str], list[Labelled]]:
    """By survey and the input's name."""
    inputs: dict[tuple[str, str], list[Any]] = {}
    rng = np.random.default_rng(SEED)
    for name, (catalog, curves) in surveys.items():
        known = catalog.set_index("id")[["kind", "fold"]].to_dict("index")
        objects = (
            augmentation.screened(bands) for bands in by_object(curves) if bands[0].id in known
        )
        inputs[name, name] = [
            (*known[b[0].id].values(), b) for b in objects if b and known[b[0].id]["kind"]
        ]
    for name, band in (("stripe82", "r"), ("ztf", "r")):
        chosen = inputs[name, name]
        inputs[name, f"{name}, r alone"] = [
            (*head, [c for c in b if c.band == band]) for *head, b in chosen
        ]
    del inputs["stripe82", "stripe82"]
    for key in (("ztf", "ztf"), ("ztf", "ztf, r alone")):
        early = [(*head, augmentation.between(bands, 0, EARLY)) for *head, bands in inputs[key]]
        inputs["ztf", f"{key[1]}, early"] = [entry for entry in early if entry[2]]
    del inputs["ztf", "ztf, r alone"]
    for kind, fold, bands in list(early := inputs["ztf", "ztf, early"]):
        if kind == "constant":
            made = mocks.with_signal(bands, lambda time, rng: walk(time, 300, 0.2, rng), rng, 0)
            early.append(("injected", fold, _renamed(made, "injected")))
        elif kind == "qso" and rng.random() < 0.4:
            early.append(
                ("shuffled", fold, _renamed(augmentation.shuffled(bands, rng), "shuffled"))
            )
    inputs["ztf", "ztf, 35 epochs in 1,000 days"] = [
        (kind, fold, augmentation.only(cut[-1:], partial(_some, count=35, rng=rng)))
        for kind, fold, bands in inputs["ztf", "ztf"]
        if kind == "qso" and (cut := augmentation.between(bands, 58900, 59900))
    ]
    return inputs


def classified(model: Model, objects: list[Labelled]) -> pd.DataFrame:
    """As `classify` treats one input; also with colour, and without adapting."""
    kinds, sample = (
        {b[0].id: kind for kind, _, b in objects if b},
        Sample(CONFIG.selector.sample, CONFIG.seed),
    )
    curves = list(sample.passing(raw for *_, bands in objects for raw in bands))
    known = calibrate_to_survey(CalibratedModel(model), sample.objects, CONFIG, None, adapt=True)
    table, _ = known.measure(curves)
    rows = model.predict(table, known.log_odds(table)).assign(
        odds=known.log_odds(table),
        colour=replace(known, colour=True).log_odds(table),
        unadapted=model.log_odds(table),
    )
    return rows.assign(kind=rows["id"].map(kinds)).dropna(subset="odds")


def score(surveys: Surveys, examples: pd.DataFrame, models: dict[int, Model]) -> pd.DataFrame:
    for fold, model in models.items():
        training = usable(examples[examples["fold"] != fold])
        extras = {"kinds": TRAINER.kind_trees(training), "colour": colour_evidence(training)}
        models[fold] = model.model_copy(update=extras)
    parts, strangers = [], {}
    for (survey, name), objects in scored_inputs(surveys).items():
        folds = [
            classified(model, [o for o in objects if o[1] == k]) for k, model in models.items()
        ]
        family = survey.removesuffix("_transients")
        if family not in strangers:
            strangers[family] = TRAINER.uncalibrated(
                examples[~examples["survey"].str.startswith(family)]
            )
        apart = classified(strangers[family], objects)[["id", "odds", "unadapted"]]
        parts.append(
            pd.concat(folds).merge(apart, on="id", suffixes=("", "_apart")).assign(input=name)
        )
    return pd.concat(parts, ignore_index=True)


def report(rows: pd.DataFrame) -> None:
    ways = ["odds", "unadapted", "colour", "odds_apart", "unadapted_apart"]
    print(
        "| Input | Kind | Objects | Selected | Not adapted | With colour "
        "| Survey left out | Left out, not adapted | Kind named |"
    )
    print("|---" * 9 + "|")
    for (name, kind), group in rows.groupby(["input", "kind"]):
        if len(group) >= 14 and kind != "other":
            named = (
                f"{(group['likeliest_other'] == kind).mean():.0%}"
                if kind in mocks.CONTAMINANTS
                else ""
            )
            shares = " | ".join(f"{(group[way] > 0).mean():.1%}" for way in ways)
            print(f"| {name} | {kind} | {len(group):,} | {shares} | {named} |")
    print(
        "\n| Input | Prior | Completeness | Purity at 2% | Share estimated at 5, 20 and 50% |\n"
        + "|---" * 5
        + "|"
    )
    rng = np.random.default_rng(SEED)
    for name in ("ztf, early", "crts"):
        odds_of = rows[rows["input"] == name].groupby("kind")["odds"].get_group
        quasars, field = odds_of("qso"), odds_of("constant")
        mixtures = (
            np.append(rng.choice(quasars, int(len(field) * x / (1 - x))), field)
            for x in (0.05, 0.2, 0.5)
        )
        estimates = ", ".join(f"{estimate_share(odds):.1%}" for odds in mixtures)
        for prior in (0.5, 0.02):
            found, accepted = ((odds > np.log(1 / prior - 1)).mean() for odds in (quasars, field))
            purity = purity_at(0.02, found, accepted)
            print(f"| {name} | {prior} | {found:.0%} | {purity:.0%} | {estimates} |")


def draw_reliability(rows: pd.DataFrame) -> None:
    with styled(CONFIG.plots):
        figure, (ax,) = panels(size=(4.6, 4.2))
        ax.plot([0, 1], [0, 1], ":", color="grey")
        for (name, (label, bins)), colour in zip(DRAWN.items(), PALETTE, strict=False):
            real = rows[(rows["input"] == name) & ~rows["kind"].isin(["injected", "shuffled"])]
            said, found, low, high = reliability(
                (real["kind"] == "qso").to_numpy(), real["p_qso"].to_numpy(), 0.5, bins
            )
            errors, entry = [found - low, high - found], f"{label} ({len(real):,} objects)"
            ax.errorbar(said, found, errors, fmt="o-", color=colour, label=entry, lw=1)
        ax.set(
            xlabel="Probability of a quasar, out of fold",
            ylabel="Share of quasars, with the classes weighted alike",
        )
        ax.legend()
        save(figure, FIGURE)


def _renamed(bands: Bands, suffix: str) -> Bands:
    return [replace(raw, id=f"{raw.id} {suffix}") for raw in bands]


def _some(time: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    return rng.permutation(len(time)) < count


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    surveys = load_surveys(folder)
    examples = all_examples(surveys)
    rows = score(surveys, *cross_validate(examples, TRAINER))
    report(rows)
    draw_reliability(rows)


if __name__ == "__main__":
    main()
