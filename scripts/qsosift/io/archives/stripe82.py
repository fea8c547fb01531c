"""SDSS Stripe 82: MacLeod's quasars and Sesar's RR Lyrae, read from the published files."""

import io
import tarfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.io.archives import local
from qsosift.io.archives.cache import Query
from qsosift.io.archives.client import Client, T
from qsosift.io.archives.draws import draw
from qsosift.io.archives.failures import ReplyError
from qsosift.io.archives.replies import DAMAGED_GZIP, decompress
from qsosift.io.archives.sky import SkyIndex, has_position
from qsosift.settings.archives import ArchiveSurvey

_BANDS = "ugriz"
_COLUMN_COUNT = 17  # A position, and time, magnitude and error in each band.
_LARGEST_MEMBER = 10_000_000  # Bytes; the real ones hold about 10,000.

Curves = dict[str, RawCurve]


def retrieve(
    client: Client, survey: ArchiveSurvey, band: str, seed: int, targets: pd.DataFrame | None
) -> tuple[pd.DataFrame, list[RawCurve]]:
    """Every target; or else the quasars and then the stars, in the archives' order."""
    catalog, curves = all_objects(client, band)
    if targets is not None:
        rows = SkyIndex(catalog).nearest(targets, client.settings.match_radius_arcsec)
        problems = np.where(has_position(targets), "no_match", "no_position").tolist()
        return targets, [
            replace(curves[row], id=id_) if row >= 0 else RawCurve(id_, problem=problem)
            for id_, row, problem in zip(targets["id"], rows, problems, strict=True)
        ]
    sizes = {"qso": survey.quasars, "star": survey.rr_lyrae}
    drawn = [draw(catalog[catalog["class"] == kind], size, seed) for kind, size in sizes.items()]
    catalog = pd.concat(drawn).sort_index()
    return catalog, [curves[row] for row in catalog.index]


def may_cover(ra: float, dec: float) -> bool:
    """Whether a position (degrees) lies in the stripe, or just beside it."""
    return abs(dec) < 1.5 and not 65 < ra < 295


def all_objects(client: Client, band: str) -> tuple[pd.DataFrame, list[RawCurve]]:
    """The quasars and the stars, and a curve for each."""
    quasars, quasar_curves = _quasars(client, band)
    stars, star_curves = _rr_lyrae(client, band)
    # The two authors numbered their objects independently of each other.
    stars.loc[stars["id"].isin(quasars["id"]), "id"] += "-rrlyrae"
    catalog = pd.concat([quasars, stars], ignore_index=True)
    catalog["ra"] %= 360
    curves = zip(catalog["id"], quasar_curves + star_curves, strict=True)
    return catalog, [replace(curve, id=id_) for id_, curve in curves]


def _quasars(client: Client, band: str) -> tuple[pd.DataFrame, list[RawCurve]]:
    url = client.settings.stripe82.quasars_url
    columns = {0: "id", 1: "ra", 2: "dec", 4: "abs_mag", 6: "redshift"}
    catalog = _download(client, url, local.QUASAR_LIST, partial(parse_list, columns=columns))
    catalog["abs_mag"] = catalog["abs_mag"].where(catalog["abs_mag"] < -1)  # 0 and -1: unknown.
    catalog["class"] = "qso"
    parse = partial(parse_tarball, time_column=3 * _BANDS.index(band))
    return catalog, _in_order(catalog, _download(client, url, local.QUASAR_CURVES, parse))


def _rr_lyrae(client: Client, band: str) -> tuple[pd.DataFrame, list[RawCurve]]:
    url = client.settings.stripe82.rr_lyrae_url
    parse_types = partial(parse_list, columns={0: "id", 1: "subclass"})
    parse_positions = partial(parse_list, columns={0: "id", 1: "ra", 2: "dec"})
    types = _download(client, url, local.RR_LYRAE_TYPES, parse_types)
    positions = _download(client, url, local.RR_LYRAE_POSITIONS, parse_positions)
    catalog = positions.merge(types, on="id", how="left")
    catalog["subclass"] = "RR" + catalog["subclass"]
    catalog["class"] = "star"
    # Here the position comes first on each line; in the quasars' files it comes last.
    parse = partial(parse_tarball, time_column=2 + 3 * _BANDS.index(band))
    return catalog, _in_order(catalog, _download(client, url, local.RR_LYRAE_CURVES, parse))


def _download(client: Client, folder_url: str, name: str, parse: Callable[[bytes], T]) -> T:
    url = f"{folder_url.rstrip('/')}/{name}"
    query = Query("stripe82", url, file_name=name)
    return client.fetch_file(query, lambda: client.session.get(url).content, parse, source=url)


def _in_order(catalog: pd.DataFrame, curves: Curves) -> list[RawCurve]:
    return [curves.get(id_, RawCurve(id_, problem="no_match")) for id_ in catalog["id"]]


def parse_list(body: bytes, columns: dict[int, str]) -> pd.DataFrame:
    """The numbered columns of a gzipped, whitespace-separated list of objects."""
    types = {n: str if name in ("id", "subclass") else float for n, name in columns.items()}
    text = io.BytesIO(decompress(body))
    try:
        table = pd.read_csv(
            text, sep=r"\s+", comment="#", header=None, usecols=list(columns), dtype=types
        )
    except ValueError as error:
        raise ReplyError(f"not a complete list of objects ({error})") from None
    table = table.rename(columns=columns)
    if table.isna().any(axis=None) or not table["id"].str.isdigit().all():
        raise ReplyError("not a complete list of objects")
    return table.drop_duplicates("id")


def parse_tarball(body: bytes, time_column: int) -> Curves:
    """One band of every light curve, by id. Nothing is unpacked to disk."""
    curves = {}
    try:
        with tarfile.open(fileobj=io.BytesIO(body), mode="r:*") as tarball:
            for member in tarball:
                id_ = PurePosixPath(member.name).name.removesuffix(".dat")
                if not (member.isfile() and id_.isdigit()):
                    continue
                if member.size > _LARGEST_MEMBER:
                    raise ReplyError(f"member {id_} is larger than {_LARGEST_MEMBER:,} bytes")
                if file := tarball.extractfile(member):
                    curves[id_] = _parse_member(id_, file.read(), time_column)
            # tarfile takes some damage for the end of the archive; gzip checks its last bytes.
            while tarball.fileobj and tarball.fileobj.read(_LARGEST_MEMBER):
                pass
    except (*DAMAGED_GZIP, tarfile.TarError):
        raise ReplyError("not a complete tarball") from None
    if not curves:
        raise ReplyError("the tarball holds no light curves")
    return curves


def _parse_member(id_: str, content: bytes, time_column: int) -> RawCurve:
    lines = [line.partition(b"#")[0].split() for line in content.splitlines()]
    rows = [line for line in lines if line]
    if any(len(row) != _COLUMN_COUNT for row in rows):
        return RawCurve(id_, problem="unreadable")
    try:
        values = [[float(row[time_column + offset]) for row in rows] for offset in range(3)]
    except ValueError:
        return RawCurve(id_, problem="unreadable")
    time, mag, mag_err = np.array(values)
    return RawCurve(id_, time, mag, mag_err)
