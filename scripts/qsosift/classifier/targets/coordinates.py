"""Positions as observers write them."""

import pandas as pd


def sexagesimal(ra: float, dec: float) -> tuple[str, str]:
    """Degrees as "hh mm ss.ss" and "+dd mm ss.s"."""
    hours, rest = divmod(round(ra / 15 * 360_000) % 8_640_000, 360_000)
    degrees, arc = divmod(round(abs(dec) * 36_000), 36_000)
    return (
        f"{hours:02d} {rest // 6000:02d} {rest % 6000 / 100:05.2f}",
        f"{'-' if dec < 0 else '+'}{degrees:02d} {arc // 600:02d} {arc % 600 / 10:04.1f}",
    )


def coordinates(rows: pd.DataFrame) -> pd.Series:
    """`ra` and `dec` as "hh:mm:ss.ss +dd:mm:ss.s", or "". A spreadsheet leaves that alone."""
    placed = rows[["ra", "dec"]].dropna()
    texts = [
        " ".join(angle.replace(" ", ":") for angle in sexagesimal(ra, dec))
        for ra, dec in placed.itertuples(index=False)
    ]
    return pd.Series(texts, placed.index, str).reindex(rows.index, fill_value="")
