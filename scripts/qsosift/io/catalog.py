"""Users' catalogues: what is known about each object besides its light curve."""

import re
from collections.abc import Collection, Iterable, Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from qsosift.arrays import Floats
from qsosift.curves.raw import RawCurve, by_object
from qsosift.errors import InputError
from qsosift.io import catalog_names
from qsosift.io.catalog_columns import ASSOCIATIONS, NUMBER_COLUMNS, TEXT_COLUMNS, complete_catalog
from qsosift.io.files import PathLike
from qsosift.io.formats.cells import CellReader, is_text
from qsosift.io.formats.detection import open_table
from qsosift.io.formats.frames import is_frame, open_frame
from qsosift.io.formats.numbers import is_missing, plain_text
from qsosift.io.formats.sources import file_source
from qsosift.io.formats.table import Batch, Table, column_key
from qsosift.io.notices import Notices, collected_notices, counted, examples, quoted
from qsosift.io.positions import DEGREES_PER_UNIT, is_position, sexagesimal_degrees
from qsosift.settings.reading import DEFAULT_READ_OPTIONS, ReadOptions

_SENTINELS = (-9999, -999.99, -999.9, -999, -99.999, -99.99, -99.9, -99, 999, 9999)
# Outside these open ranges, or at these values, a catalogue means "unknown".
_PLAUSIBLE = {
    "redshift": (-0.1, 20, (9.99, 9.999)),
    "abs_mag": (-50, 50, (0, -1, -9.9, -9.99, -9.999)),
    **dict.fromkeys(("w1", "w2", "w3", "r_mag"), (-9, 50, (0,))),
    "w3_err": (0, 9, ()),
}
_HIGHEST_REDSHIFT = 10.0  # for a catalogue's median
_TRUE, _FALSE = {"true", "t", "yes", "y", "1", "u"}, {"false", "f", "no", "n", "0"}


def read_catalog(
    path: PathLike | pd.DataFrame,
    options: ReadOptions = DEFAULT_READ_OPTIONS,
    *,
    numbers: Collection[str] = (),
) -> pd.DataFrame:
    """One row per object with `CATALOG_COLUMNS`, from a file or a table in memory.

    Of `options`, encoding and decimal apply. `numbers` are numeric columns that it must have,
    ours or any others.
    """
    with collected_notices() as notices:
        table = _open(path, options, notices)
        columns = catalog_names.find_columns(table)
        cells = CellReader(table, options, notices)
        further = catalog_names.find_further(table, numbers, columns)
        batches = table.batches(sorted({*columns.values(), *further.values()}))
        parts = [_read_batch(table, batch, columns, further, cells) for batch in batches]
        if not parts:
            raise InputError(f"{table.name}: the catalogue has no rows")
        frame = _with_classes(_with_positions(pd.concat(parts)), table.name, notices)
        frame = _without_repeats(frame, table, notices)
        if "redshift" in columns and frame["redshift"].dropna().median() > _HIGHEST_REDSHIFT:
            name = f"{table.name}, {table.describe(columns['redshift'])}"
            notices.warn("redshifts", f"{name}: not used, since it holds magnitudes, not redshifts")
            frame["redshift"] = np.nan
        kept = [*further, *columns.keys() & {"known_as"}]
        return complete_catalog(frame).assign(**{name: frame[name].to_numpy() for name in kept})


def check_catalog(path: PathLike, options: ReadOptions = DEFAULT_READ_OPTIONS) -> None:
    """Raise what `read_catalog` would about the file or its columns, from the header alone."""
    catalog_names.find_columns(catalog_header(path, options))


def catalog_header(path: PathLike, options: ReadOptions = DEFAULT_READ_OPTIONS) -> Table:
    """The opened table, for its names and units."""
    return _open(path, options, Notices(silent=True))


def match_catalog(curves: Iterable[RawCurve], catalog: pd.DataFrame) -> Iterator[RawCurve]:
    """Every curve, then one with the problem "no_light_curve" for each id that had none."""
    unseen = dict.fromkeys(catalog["id"].tolist())
    listed = len(unseen)
    unlisted = []
    for bands in by_object(curves):
        if bands[0].id in unseen:
            del unseen[bands[0].id]
        else:
            unlisted.append(bands[0].id)
        yield from bands
    hint = _spelling_hint(unlisted, unseen)
    if unlisted and listed and len(unseen) == listed:
        raise no_shared_id(unseen, unlisted, hint)
    notices = Notices()
    if unlisted and listed:
        count = counted(len(unlisted), "light curve")
        notices.warn("ids", f"{count} not in the catalogue: {examples(unlisted)}{hint}")
    if unseen:
        count = counted(len(unseen), "catalogue object")
        notices.warn("ids", f"{count} without a light curve: {examples(unseen)}")
    for id_ in unseen:
        yield RawCurve(id_, problem="no_light_curve")


def _open(path: PathLike, options: ReadOptions, notices: Notices) -> Table:
    if is_frame(path):
        return open_frame(path)
    shared = ReadOptions(encoding=options.encoding, decimal=options.decimal)
    return open_table(file_source(path), catalog_names.is_known, shared, notices)


def _read_batch(
    table: Table, batch: Batch, columns: dict[str, int], further: dict[str, int], cells: CellReader
) -> pd.DataFrame:
    """The batch under our column names, indexed by each row's place in the file."""
    texts = (name for name in (*TEXT_COLUMNS, "known_as") if name in columns)
    frame = pd.DataFrame({name: cells.texts(batch, columns[name]) for name in texts}, batch.places)
    is_blank = (frame["id"] == "").to_numpy()
    cells.report(batch, columns["id"], is_blank, "names no object")

    numeric = {name: columns[name] for name in (*NUMBER_COLUMNS, "w3_err") if name in columns}
    angles = {}
    for name in numeric.keys() & {"ra", "dec"}:
        batch, angles[name] = _take_sexagesimal(batch, columns[name], is_ra=name == "ra")
    values = cells.numbers(batch, list(numeric.values()))
    for name, column in numeric.items():
        if name in angles:
            frame[name] = _degrees(table, batch, column, values[column], angles[name], name)
        else:
            low, high, unknown = _PLAUSIBLE[name]
            is_known = (values[column] > low) & (values[column] < high)
            frame[name] = np.where(
                is_known & ~_is_among(values[column], unknown), values[column], np.nan
            )

    for name in columns.keys() & set(ASSOCIATIONS):
        frame[name] = [float(_names_a_source(text)) for text in cells.texts(batch, columns[name])]

    if "w3_limit" in columns:
        spellings = [text.casefold() for text in cells.texts(batch, columns["w3_limit"])]
        flags = [text.removesuffix(".0") for text in spellings]
        unclear = np.array([f not in _TRUE | _FALSE and not is_missing(f) for f in flags])
        cells.report(batch, columns["w3_limit"], unclear, "is neither true nor false")
        frame["w3_limit"] = [flag in _TRUE for flag in flags]
    elif "w3" in columns and "w3_err" in columns:
        frame["w3_limit"] = frame["w3"].notna() & frame["w3_err"].isna()
    frame = frame.drop(columns="w3_err", errors="ignore")
    for name, column in further.items():
        if alias := next((ours for ours in NUMBER_COLUMNS if columns.get(ours) == column), None):
            frame[name] = frame[alias] % 360 if alias == "ra" else frame[alias]
        else:
            given = cells.numbers(batch, [column])[column]
            frame[name] = np.where(np.isinf(given) | _is_among(given, _SENTINELS), np.nan, given)
    return frame.loc[~is_blank]


def _names_a_source(text: str) -> bool:
    """A true flag, a positive flux or a counterpart's name."""
    try:
        return float(plain_text(text)) > 0
    except ValueError:
        return not is_missing(text) and text.casefold() not in _FALSE


def _is_among(values: Floats, special: Collection[float]) -> np.ndarray:
    """Compared in single precision, which is how binary tables often hold them."""
    return np.isin(values.clip(-1e30, 1e30).astype(np.float32), np.array(special, np.float32))


def _take_sexagesimal(batch: Batch, column: int, *, is_ra: bool) -> tuple[Batch, Floats]:
    """The batch with its sexagesimal cells blanked, and their degrees (NaN in other rows)."""
    if not is_text(batch, column):
        return batch, np.full(len(batch.places), np.nan)
    texts = batch.columns[column].fill_null("").to_pylist()
    degrees = np.array([sexagesimal_degrees(text, is_ra=is_ra) for text in texts])
    rest = pa.array(texts, pa.string(), mask=~np.isnan(degrees))
    return Batch(batch.columns | {column: rest}, batch.places), degrees


def _degrees(
    table: Table, batch: Batch, column: int, decimal: Floats, sexagesimal: Floats, name: str
) -> Floats:
    scale = DEGREES_PER_UNIT.get(table.unit(column).casefold(), 1)
    is_unknown = _is_among(decimal, _SENTINELS) | np.isinf(decimal)
    degrees = np.where(is_unknown, np.nan, decimal.clip(-1e30, 1e30) * scale)
    degrees = np.where(np.isnan(sexagesimal), degrees, sexagesimal)
    # Surveys that cross RA 0 often write -1.5 for 358.5.
    low, high = (-180, 360) if name == "ra" else (-90, 90)
    outside = (degrees < low) | (degrees > high)
    if outside.any():
        row = int(outside.argmax())
        raise InputError(
            f"{table.place(batch, row, column)}: {degrees[row]:g} degrees is not a possible {name}"
        )
    return degrees


def _with_positions(frame: pd.DataFrame) -> pd.DataFrame:
    """RA from 0 to 360. Several objects at a place such as (0, 0) or (-1, -1) have no position."""
    if "ra" in frame and "dec" in frame:
        is_placeholder = ~is_position(frame["ra"].to_numpy(), frame["dec"].to_numpy())
        is_placeholder &= (frame["ra"] == frame["dec"]).to_numpy()
        if frame.loc[is_placeholder, "id"].nunique() > 1:
            frame.loc[is_placeholder, ["ra", "dec"]] = np.nan
    return frame.assign(ra=frame["ra"] % 360) if "ra" in frame else frame


def _with_classes(frame: pd.DataFrame, file: str, notices: Notices) -> pd.DataFrame:
    """Classes in our spelling. A more specific or unknown one is kept as the subclass."""
    frame = frame.assign(**{name: "" for name in ("class", "subclass") if name not in frame})
    spelt, subclass = (
        frame[name].mask(frame[name].map(is_missing).astype(bool), "")
        for name in ("class", "subclass")
    )
    keys = spelt.map(column_key)
    ours = keys.map(lambda key: catalog_names.CLASSES.get(key, ""))
    is_unknown = (ours == "") & ~keys.isin(catalog_names.UNCLASSIFIED)
    if is_unknown.any():
        notices.warn(
            "classes",
            f"{file}: {counted(is_unknown.sum(), 'object')} left without a class, since "
            f"{examples(spelt[is_unknown].unique())} is not qso, star or control",
        )
    says_more = (is_unknown | keys.isin(catalog_names.KINDS_OF_STAR)) & (subclass == "")
    return frame.assign(**{"class": ours, "subclass": subclass.mask(says_more, spelt)})


def _without_repeats(frame: pd.DataFrame, table: Table, notices: Notices) -> pd.DataFrame:
    distinct = frame.drop_duplicates()
    clashing = distinct["id"][distinct["id"].duplicated(keep=False)]
    if len(clashing):
        id_ = clashing.iloc[0]
        first, second = clashing.index[clashing == id_][:2]
        raise InputError(
            f"{table.name}, {'lines' if table.is_text else 'rows'} {first} and {second}: the id "
            f"{quoted(id_)} appears twice with different values; keep one of them"
        )
    if len(distinct) < len(frame):
        repeated = frame["id"][frame.duplicated()]
        notices.warn(
            "repeated rows",
            f"{table.name}: skipped {counted(len(repeated), 'repeated row')}: "
            f"{examples(repeated.unique())}",
        )
    return distinct


def no_shared_id(
    in_catalog: Collection[str], in_curves: Collection[str], hint: str = ""
) -> InputError:
    return InputError(
        "the catalogue and the light curves share no id: the catalogue has "
        f"{examples(in_catalog, 3)} and the light curves have {examples(in_curves, 3)}{hint}"
    )


def _spelling_hint(unlisted: list[str], unseen: Collection[str]) -> str:
    """A remark on ids that a spreadsheet or a typist has changed on one side."""
    by_plain_id = {_plain_id(id_): id_ for id_ in unseen} if unlisted else {}
    for id_ in unlisted:
        if alike := by_plain_id.get(_plain_id(id_)):
            return (
                f"; {quoted(id_)} and the catalogue's {quoted(alike)} differ only in leading "
                "zeros, case, spaces or a trailing .0, and ids must match exactly"
            )
    return ""


def _plain_id(id_: str) -> str:
    return re.sub(r"^0+|\.0$|[\s_]", "", id_.casefold())
