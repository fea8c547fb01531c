"""How much of the field a cheap first stage could dismiss, at a loss of 0.5% of the quasars that
the bundled model selects. Each threshold is the best for its own input, which flatters the stage.
"""

from pathlib import Path

import click
import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.model_selection import KFold, cross_val_predict

from benchmarks.score_classifier import scored_inputs
from qsosift.classifier.features.all_bands import table_of
from qsosift.classifier.features.one_band import GAINS
from qsosift.classifier.model_file import bundled
from qsosift.classifier.training.bundled_model import SEED, load_surveys

LOSS = 0.005
# What is known once the red-noise fit is done, which is half of a band's cost.
EARLY_FEATURES = [*GAINS, "log_tau", "log_red_rms", "red_to_white", "white_excess"]


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    inputs = scored_inputs(load_surveys(folder))
    print("| Input | By the red-noise gain | By small trees on that fit |\n|---|---|---|")
    for name in ("ztf", "crts"):
        kinds, _, objects = zip(*inputs[name, name], strict=True)
        table = table_of(objects).assign(kind=kinds).query("status == 'ok'")
        odds, folds = bundled().log_odds(table), KFold(4, shuffle=True, random_state=SEED)
        trees = HistGradientBoostingRegressor(max_iter=60, max_leaf_nodes=12, random_state=SEED)
        guess = cross_val_predict(trees, table[EARLY_FEATURES], odds, cv=folds)
        shares = (dismissed(table, odds, score) for score in (table["red_gain"].to_numpy(), guess))
        print(f"| {name} | {' | '.join(f'{share:.0%}' for share in shares)} |")


def dismissed(table: pd.DataFrame, odds: np.ndarray, score: np.ndarray) -> float:
    threshold = np.quantile(score[(table["kind"] == "qso") & (odds > 0)], LOSS)
    return float(np.mean(score[table["kind"] == "constant"] < threshold))


if __name__ == "__main__":
    main()
