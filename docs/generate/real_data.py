"""Write docs/real-data.md, and copy its figures, from a run on the real surveys."""

import shutil
from pathlib import Path

import click
import jinja2
import pandas as pd

from qsosift.graham2014.tables.typesetting import readable, with_error
from qsosift.io.files import read_json, write_text

HERE = Path(__file__).parent
DOCS = HERE.parent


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
        "markdown": markdown,
        "with_error": with_error,
        "with_errors": with_errors,
    }
    page = environment.get_template("real-data.md.j2").render(
        table=lambda name: pd.read_csv(results / f"{name}.csv"),
        figure=figure,
        timescales=timescales,
        populations={
            name: read_json(results / "population" / f"{name}.json") for name in timescales
        },
    )
    write_text(DOCS / "real-data.md", page)


if __name__ == "__main__":
    main()
