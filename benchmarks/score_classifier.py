"""The bundled model's scores in docs/classifier.md, out of fold, and its reliability plot.

Each fold of each input is classified as one unlabelled input, by a model that saw nothing of it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import click
import numpy as np
import pandas as pd
from scipy.special import expit, logit
from sklearn.metrics import roc_auc_score

from benchmarks.classifier_inputs import BLIND, Source, scored_inputs
from benchmarks.score_catalog_evidence import report_catalog_evidence
from qsosift.classifier.calibration.calibrated_model import CalibratedModel
from qsosift.classifier.calibration.quasar_share import share_with_interval, why_unknown
from qsosift.classifier.calibration.sample import Sample
from qsosift.classifier.calibration.survey import calibrate_to_survey
from qsosift.classifier.metrics import reliability
from qsosift.classifier.model import Model
from qsosift.classifier.purity import FEWEST_FOR_A_PURITY, expected_purity, expected_quasars
from qsosift.classifier.training.colour import colour_evidence
from qsosift.classifier.training.cross_validation import cross_validate
from qsosift.classifier.training.from_real_surveys import SEED, TRAINER, all_examples, load_surveys
from qsosift.classifier.training_set.augmentation import shuffled
from qsosift.classifier.training_set.examples import usable
from qsosift.io.figure_style import PALETTE, panels, save, styled
from qsosift.settings.config import Config

CONFIG = Config()
FIGURE = Path(__file__).parents[1] / "docs/figures/classifier_reliability.png"
# An input's name in the plot.
DRAWN = {
    BLIND: "ZTF, faint",
    "ztf_blind, 48 nights, six bands": "the same, 48 nights in six bands",
    "crts": "CRTS",
}
LEFT_OUT = (
    BLIND,
    "ztf",
    "ztf, early",
    "ztf_tde",
    "crts",
    "crts_transients",
    "ogle",
    "stripe82, r",
    "macho",
)
TRIALS = 100


def classified(model: Model, sources: Sequence[Source]) -> pd.DataFrame:
    """Log odds as `classify` gives them, and uncapped, unadapted, with colour and shuffled."""
    sample, rng = Sample(CONFIG.selector.sample, CONFIG.seed), np.random.default_rng(SEED)
    for each in sources:
        sample.add(each.bands)
    known = calibrate_to_survey(CalibratedModel(model), sample.objects, CONFIG, None, adapt=True)
    table = known.measure_each(each.bands for each in sources)
    null = known.measure_each(shuffled(each.bands, rng) for each in sources)
    rows = table[["median_mag", "log_epochs"]].assign(
        name=[each.bands[0].id for each in sources],
        kind=[each.kind for each in sources],
        odds=known.log_odds(table),
        uncapped=known.odds_for_share(table),
        unadapted=model.log_odds(table),
        colour=replace(known, colour=True).log_odds(table),
        null=known.log_odds(null),
        null_uncapped=known.odds_for_share(null),
    )
    return rows.dropna(subset="odds")


def score(
    inputs: Mapping[str, list[Source]], examples: pd.DataFrame, models: Mapping[int, Model]
) -> pd.DataFrame:
    """`left_out` is by a model that saw nothing of the input's telescope."""
    parts, without_telescope = [], {}
    for fold, model in models.items():
        colour = colour_evidence(usable(examples[examples["fold"] != fold]))
        for name, sources in inputs.items():
            own = [each for each in sources if each.fold == fold]
            parts.append(
                classified(model.model_copy(update={"colour": colour}), own).assign(input=name)
            )
    rows = pd.concat(parts, ignore_index=True).assign(left_out=np.nan)
    for name in LEFT_OUT:
        if (telescope := name.partition(",")[0].partition("_")[0]) not in without_telescope:
            others = examples[~examples["survey"].str.startswith(telescope)]
            calibration = {"calibration": TRAINER.calibration(others)}
            without_telescope[telescope] = TRAINER.uncalibrated(others).model_copy(
                update=calibration
            )
        odds = classified(without_telescope[telescope], inputs[name]).set_index("name")["odds"]
        rows.loc[rows["input"] == name, "left_out"] = rows["name"].map(odds)
    return rows


def shares_selected(rows: pd.DataFrame) -> pd.DataFrame:
    ways = rows[["odds", "unadapted", "colour", "left_out"]]
    groups = (100 * (ways > 0).where(ways.notna()).astype(float)).groupby(
        [rows["input"], rows["kind"]], sort=False
    )
    return groups.mean().round(1).assign(sources=groups.size()).query("sources >= 14").sort_index()


def areas(rows: pd.DataFrame) -> pd.DataFrame:
    """Under the ROC curve, of quasars against the field. `matched` compares only sources of like
    magnitude and number of nights, which therefore cannot explain it."""
    found = {}
    for name, own in _with_field(rows).items():
        is_quasar = own["kind"] == "qso"
        bins = [
            pd.qcut(own[column].rank(method="first"), 4) for column in ("median_mag", "log_epochs")
        ]
        cells = [
            cell for _, cell in own.groupby(bins, observed=True) if cell["kind"].nunique() == 2
        ]
        pairs = [cell["kind"].value_counts().prod() for cell in cells]
        within = [roc_auc_score(cell["kind"] == "qso", cell["odds"]) for cell in cells]
        found[name] = {
            "area": roc_auc_score(is_quasar, own["odds"]),
            "matched": np.average(within, weights=pairs),
            "by magnitude": roc_auc_score(is_quasar, -own["median_mag"]),
            "by nights": roc_auc_score(is_quasar, own["log_epochs"]),
        }
    return pd.DataFrame(found).T.round(3)


def mixtures(rows: pd.DataFrame, model: Model, share: float, size: int) -> pd.DataFrame:
    """The summary's claims against the truth, in random mixtures of quasars and field sources."""
    rng, found = np.random.default_rng(SEED), {}
    for name, own in _with_field(rows).items():
        quasars, field = (own[own["kind"] == kind] for kind in ("qso", "constant"))
        count = round(share * size)
        draws = (
            pd.concat(
                [
                    quasars.sample(count, random_state=rng),
                    field.sample(size - count, replace=len(field) < size - count, random_state=rng),
                ]
            )
            for _ in range(TRIALS)
        )
        trials = pd.DataFrame([_claims(mixture, model, share) for mixture in draws])
        found[name] = trials.mean().to_dict() | {
            "worst excess": trials.filter(like="excess").max().max()
        }
    return pd.DataFrame(found).T.round(3)


def draw_reliability(rows: pd.DataFrame) -> None:
    with styled(CONFIG.plots):
        figure, (ax,) = panels(size=(4.6, 4.2))
        ax.plot([0, 1], [0, 1], ":", color="grey")
        for (name, label), colour in zip(DRAWN.items(), PALETTE, strict=False):
            own = _with_field(rows)[name]
            is_quasar, p_qso = (own["kind"] == "qso").to_numpy(), expit(own["odds"].to_numpy())
            said, found, low, high = reliability(is_quasar, p_qso, 0.5)
            ax.errorbar(
                said, found, [found - low, high - found], fmt="o-", color=colour, label=label, lw=1
            )
        ax.set(
            xlabel="Probability of a quasar, out of fold",
            ylabel="Share of quasars, against as many field sources",
        )
        ax.legend()
        save(figure, FIGURE)


def report(rows: pd.DataFrame, model: Model) -> None:
    tables = {
        "Selected, %": shares_selected(rows),
        "Area under the ROC curve": areas(rows),
        "30 quasars among 300 sources": mixtures(rows, model, 0.1, 300),
        "20 quasars among 1,000 sources": mixtures(rows, model, 0.02, 1000),
    }
    for title, table in tables.items():
        print(title, table.to_string(), sep="\n", end="\n\n")
    one, two = (
        rows[rows["input"] == name].set_index("name")["odds"] > 0
        for name in (BLIND, f"{BLIND}, two fields")
    )
    print(
        f"Split over two fields, {(one == two.reindex(one.index)).mean():.1%} keep their verdict."
    )
    draw_reliability(rows)


def _with_field(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The quasars and field sources of each input that has 200 of both."""
    groups = rows[rows["kind"].isin(["qso", "constant"])].groupby("input", sort=False)
    return {name: own for name, own in groups if (own["kind"].value_counts() >= 200).sum() == 2}


def _claims(mixture: pd.DataFrame, model: Model, truth: float) -> dict[str, float]:
    share = share_with_interval(mixture["uncapped"].to_numpy())
    if why_unknown(share, len(mixture), mixture["null_uncapped"].to_numpy()):
        return {"known": 0.0}
    claims = {
        "known": 1.0,
        "share": share.value,
        "within 1.5": float(1 / 1.5 < share.value / truth < 1.5),
        "covered": float(share.low <= truth <= share.high),
    }
    for label, prior in (("even", 0.5), ("auto", share.value)):
        with_prior = model.model_copy(update={"prior": prior})
        known = CalibratedModel(
            with_prior, share=share.value, shuffled_odds=mixture["null"].to_numpy()
        )
        p_qso = expit(mixture["odds"].to_numpy() + logit(prior))
        chosen = mixture.loc[p_qso > 0.5, "kind"] == "qso"
        quasars = expected_quasars(known, p_qso[p_qso > 0.5]).sum()
        purity = expected_purity(known, 0.5, len(chosen), quasars, len(mixture))
        if purity is not None and len(chosen) >= FEWEST_FOR_A_PURITY:
            claims |= {
                f"purity, {label}": chosen.mean(),
                f"excess, {label}": purity - chosen.mean(),
            }
        claims[f"found, {label}"] = chosen.sum() / (truth * len(mixture))
    return claims


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    surveys = load_surveys(folder)
    examples, models = cross_validate(all_examples(surveys), TRAINER)
    rows = score(scored_inputs(surveys), examples, models)
    report(rows, models[0])
    report_catalog_evidence(rows, folder)


if __name__ == "__main__":
    main()
