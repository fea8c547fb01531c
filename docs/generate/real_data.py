"""Write docs/real-data.md, and copy its figures, from a run on the real surveys."""

import re
import shutil
from pathlib import Path

import click
import jinja2
import pandas as pd

from qsosift.graham2014.tables.typesetting import readable, with_error
from qsosift.io.files import read_json, write_text

HERE = Path(__file__).parent
DOCS = HERE.parent
# What the claims' notes repeat from row to row, and the page says once.
_REPEATS = re.compile(
    r"Null is the same measurement [^.]*\. ?|The m\w+mum of the median wavelet variance in .*?: "
)


def markdown(table: pd.DataFrame) -> str:
    shown = readable(table.drop(columns="data", errors="ignore"))
    rows = [shown.columns, ["---"] * shown.shape[1], *shown.to_numpy()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def with_errors(table: pd.DataFrame, digits: int = 2) -> pd.DataFrame:
    """Each column that has an `_err` becomes text that holds both."""
    errors = [name for name in table if name.endswith("_err")]
    joined = {
        name: [
            f"{value:z.{digits}f} ± {error:.{digits}f}" if pd.notna(value) else ""
            for value, error in zip(table[name], table[f"{name}_err"], strict=True)
        ]
        for name in (name.removesuffix("_err") for name in errors)
    }
    return table.drop(columns=errors).assign(**joined)


def without_repeats(note: str) -> str:
    short = _REPEATS.sub("", note).strip()
    return short[:1].upper() + short[1:].removesuffix(".") + "."


def percent(share: float, digits: int = 0) -> str:
    return f"{100 * share:z.{digits}f}"


def interval(row: dict[str, float], name: str) -> str:
    """A share and its `_low` and `_high`, as percentages."""
    if pd.isna(row[name]):
        return ""
    return f"{percent(row[name])} ({percent(row[f'{name}_low'])} to {percent(row[f'{name}_high'])})"


def selected_by_survey(*scores: pd.DataFrame) -> pd.DataFrame:
    """A row for each method, and a column for each survey that has both quasars and stars."""
    rows = pd.concat(scores, ignore_index=True).dropna(subset="false_positive_rate")
    rows = rows[~rows["method"].str.contains("baseline")]
    cells = rows["completeness"].map(percent) + ", " + rows["false_positive_rate"].map(percent)
    table = rows.assign(cell=cells).pivot(index="method", columns="survey", values="cell")
    return table.loc[rows["method"].unique()].reset_index()


@click.command(help=__doc__)
@click.argument("results", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(results: Path) -> None:
    timescales = read_json(results / "timescale.json")
    if any(survey["data"] != "observed" for survey in timescales.values()):
        raise click.ClickException(f"{results} holds simulated data")

    def figure(name: str) -> str:
        (DOCS / "figures").mkdir(exist_ok=True)
        shutil.copyfile(results / "figures" / f"{name}.png", DOCS / "figures" / f"{name}.png")
        return f"figures/{name}.png"

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "interval": interval,
        "markdown": markdown,
        "percent": percent,
        "without_repeats": without_repeats,
        "with_error": with_error,
        "with_errors": with_errors,
    }
    page = environment.get_template("real-data.md.j2").render(
        table=lambda name: pd.read_csv(results / f"{name}.csv"),
        figure=figure,
        selected_by_survey=selected_by_survey,
        populations={
            name: read_json(results / "population" / f"{name}.json") for name in timescales
        },
    )
    write_text(DOCS / "real-data.md", page)


if __name__ == "__main__":
    main()
