"""Gaia's epoch photometry: long, wide, in bulk arrays, and under VizieR's names.

Sources: www.aanda.org/articles/aa/full_html/2023/06/aa44204-22/T1.html; AAVSO/VStar,
plugin/src/org/aavso/tools/vstar/external/lib/GaiaObSourceBase.java; for the wide form, the table
epoch_photometry in the data model at gea.esac.esa.int/archive/documentation/GDR3.
"""

from dataclasses import replace

from qsosift.io.surveys.common.brightness import (
    Brightness,
    Flux,
    MagnitudeWithFlux,
    MagnitudeWithRatio,
)
from qsosift.io.surveys.common.product import Product
from qsosift.io.surveys.common.quality import flagged

_REJECTED = "rejected by Gaia's pipeline"
_VEGA_ZERO_POINTS = {"G": 25.6874, "BP": 25.3385, "RP": 24.7479}  # of DR3
_MARKS = "transit_id|rejected_by_photometry|rejected_by_variability|flux_over_error|solution_id"


def _brightness(mag: str, flux: str, error: str, ratio: str) -> list[Brightness]:
    return [
        MagnitudeWithFlux(mag, error, flux),
        MagnitudeWithRatio(mag, ratio),
        Flux(flux, error, _VEGA_ZERO_POINTS),
    ]


LONG = Product(
    "Gaia epoch photometry, long",
    signature=f"band time mag|flux {_MARKS} or "
    "source_id band time mag flux flux_error !mag_err|e_mag|mag_error",
    instrument="gaia",
    id="source_id",
    time="time",
    time_system="BJD - 2455197.5, TCB",
    time_offset=55197.0,
    band="band",
    brightness=_brightness("mag", "flux", "flux_error", "flux_over_error"),
    rules=flagged("rejected_by_photometry rejected_by_variability", _REJECTED),
)
WIDE = replace(
    LONG,
    name="Gaia epoch photometry, wide",
    signature="g_transit_time|bp_obs_time|rp_obs_time or TimeG|TimeBP|TimeRP FG|FBP|FRP",
    id="source_id|Source",
    side_by_side={"G": "g", "BP": "bp", "RP": "rp"},
    time="{}_transit_time|{}_obs_time|Time{}",
    brightness=_brightness(
        "{}_transit_mag|{}_mag",
        "{}_transit_flux|{}_flux|F{}",
        "{}_transit_flux_error|{}_flux_error|e_F{}",
        "{}_transit_flux_over_error|{}_flux_over_error|RF{}",
    ),
    rules=flagged(
        "variability_flag_{}_reject|{}rVFlag photometry_flag_{}_reject rejected_by_photometry",
        _REJECTED,
    ),
)
