"""work/<survey>/bands/: chunks like those of curves/, with every band that the source has."""

import logging
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError
from qsosift.io.chunks import write_chunks
from qsosift.io.files import PathLike

logger = logging.getLogger(__name__)


def share_chunks(curves: PathLike, bands: PathLike) -> None:
    """For a survey of one band. Hard links take no space, where the file system has them."""
    Path(bands).mkdir(parents=True, exist_ok=True)
    for chunk in Path(curves).glob("[0-9]*.parquet"):
        link = Path(bands, chunk.name)
        link.unlink(missing_ok=True)
        try:
            link.hardlink_to(chunk)
        except OSError:
            shutil.copyfile(chunk, link)


def store_bands(
    every_band: Iterable[RawCurve], curves: PathLike, bands: PathLike, size: int
) -> None:
    """A fault in a band that the user did not ask for must not stop the run."""
    try:
        write_chunks(bands, every_band, size)
    except InputError as error:
        logger.warning("only the chosen band is kept, since the others are unreadable: %s", error)
        shutil.rmtree(bands, ignore_errors=True)
        share_chunks(curves, bands)


def side_by_side(by_band: Mapping[str, Sequence[RawCurve]]) -> Iterator[RawCurve]:
    """One stream of named bands, from lists that have the same objects in the same order."""
    for curves in zip(*by_band.values(), strict=True):
        yield from (replace(raw, band=band) for band, raw in zip(by_band, curves, strict=True))
