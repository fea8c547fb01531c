"""Rubin's tables, under the names of DP0 and of today.

psfFlux is a total in the forced tables of Object and DiaObject, and a difference in the others.

Sources: sdm-schemas.lsst.io/v/DM-51914/ppdb.html; dp0-2.lsst.io/tutorials-examples/Portal-5.html;
dp1.lsst.io/tutorials/notebook/201/notebook-201-6.html; lsst/sdm_schemas, apdb.yaml.
"""

from dataclasses import replace

from qsosift.io.formats.numbers import is_missing
from qsosift.io.surveys.common.brightness import NOT_POSITIVE, DifferenceFlux, Flux, Magnitude
from qsosift.io.surveys.common.product import DETECTIONS, FORCED, Product
from qsosift.io.surveys.common.quality import flagged, where_text

NANOJANSKY = 31.4
_FLAGS = (
    "psfFlux_flag|psFlux_flag forced_PsfFlux_flag|scienceFlux_flag invalidPsfFlag "
    "pixelFlags_bad pixelFlags_edge pixelFlags_saturatedCenter pixelFlags_crCenter"
)
_PSF = Flux("psfFlux|psFlux", "psfFluxErr|psFluxErr", NANOJANSKY)
_OF_FORCED = "psfDiffFlux|forcedSourceId|forcedSourceOnDiaObjectId"
_OF_DIA = (
    "diaSourceId|diaForcedSourceId|scienceFlux|scienceMag|totFlux|totFluxErr|templateFlux"
    "|@diaSource|@prvDiaSources|@prvDiaForcedSources|@diaSourcesList|@diaForcedSourcesList"
)
_TIME = "midpointMjdTai|midPointTai|expMidptMJD|obsStartMJD"


def _is_withdrawn(time: str) -> bool:
    return not is_missing(time) and time not in ("0", "0.0")


FORCED_SOURCE = Product(
    "Rubin ForcedSource",
    signature=f"{_TIME} psfFlux|psfMag objectId or psfFlux|psfMag {_OF_FORCED}",
    instrument="lsst",
    kind=FORCED,
    id="objectId|diaObjectId",
    time=_TIME,
    time_system="MJD, TAI",
    band="band|filterName",
    brightness=[Magnitude("psfMag", "psfMagErr"), _PSF],
    rules=[
        where_text("timeWithdrawnMjdTai|time_withdrawn", _is_withdrawn, "withdrawn by Rubin"),
        *flagged(_FLAGS, "flagged by Rubin's pipeline"),
    ],
)
DIA_SOURCE = replace(
    FORCED_SOURCE,
    name="Rubin DiaSource or DiaForcedSource",
    signature=f"{_TIME}|psfFlux|psFlux|diaObjectId {_OF_DIA} or psfDiffFlux !psfFlux|psfMag",
    kind=DETECTIONS,
    forced_if="diaForcedSourceId",
    id="diaObjectId|objectId",
    brightness=[
        Flux("scienceFlux|totFlux", "scienceFluxErr|totFluxErr", NANOJANSKY),
        Magnitude("scienceMag", "scienceMagErr"),
        DifferenceFlux(_PSF.value, _PSF.error, NANOJANSKY, reference_flux="templateFlux"),
    ],
    needs="the column scienceFlux (once totFlux) or templateFlux",
)
UNNAMED_TABLE = replace(
    FORCED_SOURCE,
    name="Rubin photometry",
    signature=f"{_TIME}|diaObjectId|psfFlux_flag|pixelFlags_saturatedCenter psfFlux|psFlux",
    is_last_resort=True,
    kind=DETECTIONS,
    may_be_difference=True,
    telltales={NOT_POSITIVE: 0.25},
)
