"""SNANA's tables, in FITS, text or Parquet, as of ELAsTiCC and DES.

Sources: des-science/DES-SN5YR, 0_DATA/README.md; LSSTDESC/elasticc, lib_elasticc2/read_snana.py;
RickKessler/SNANA, src/sntools_dataformat_text.c and src/sndata.h.
"""

from qsosift.io.formats.table import Table
from qsosift.io.surveys.common.brightness import NOT_POSITIVE, DifferenceFlux, Flux
from qsosift.io.surveys.common.product import Product
from qsosift.io.surveys.common.quality import Rule, bits
from qsosift.io.surveys.common.snana_heads import WithHead
from qsosift.settings.reading import ReadOptions, option_hint

_SATURATED_IN_ELASTICC = 1024


def _flag_rules(table: Table, keys: list[str], options: ReadOptions) -> list[Rule]:
    """Each dataset defines its own bits. ELAsTiCC's apply unless the header says otherwise."""
    header = {key: str(text).strip().upper() for key, text in table.header.items()}
    declared = {k: int(x) for k, x in header.items() if k.startswith("PHOTFLAG_") and x.isdigit()}
    is_like_elasticc = header.get("SURVEY", "LSST").startswith(("LSST", "ELASTICC"))
    usual = _SATURATED_IN_ELASTICC * is_like_elasticc
    mask = declared.get("PHOTFLAG_SATURATE", 0 if usual in declared.values() else usual)
    mask = mask if options.photflag_mask is None else options.photflag_mask
    cause = f"flagged in PHOTFLAG; set the bits with {option_hint('photflag_mask')}"
    return [bits("PHOTFLAG", mask, cause)]


PRODUCT = Product(
    "SNANA photometry",
    signature="MJD FLUXCAL FLUXCALERR",
    completed=WithHead,
    completed_from="simtemplatemag.|zpfluxcal",
    id="SNID",
    time="MJD",
    time_system="MJD",
    band="BAND|FLT",
    bands={f"{survey}-{band}": band for survey in ("LSST", "DES") for band in "ugrizY"},
    brightness=[
        DifferenceFlux("FLUXCAL", "FLUXCALERR", "ZP_FLUXCAL", reference_mag="TEMPLATEMAG"),
        Flux("FLUXCAL", "FLUXCALERR", "ZP_FLUXCAL"),
    ],
    further_rules=_flag_rules,
    may_be_difference=True,
    telltales={NOT_POSITIVE: 0.25},
)
HEAD = Product(
    "SNANA's table of objects, which is read along with its PHOT file",
    signature="SNID PTROBS_MIN !MJD",
    has_no_curves=True,
)
