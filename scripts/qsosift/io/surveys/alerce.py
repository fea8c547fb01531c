"""The ALeRCE broker's tables. Of ZTF, `mag` is a difference and the corrected one the total.

Sources: alercebroker/lc_correction, lc_correction/compute.py; alercebroker/alerce_client,
docs/source/models/forced_photometry.rst; alercebroker/web-services,
multisurveys-apis/src/lightcurve_api/models/.
"""

from dataclasses import replace

from qsosift.io.formats.numbers import is_missing
from qsosift.io.surveys import rubin, ztf_alerts, ztf_forced
from qsosift.io.surveys.common.brightness import NO_REFERENCE, CorrectedMagnitude
from qsosift.io.surveys.common.fields import is_true
from qsosift.io.surveys.common.product import FORCED, Product
from qsosift.io.surveys.common.quality import flagged, where, where_text

_TOTAL = "magpsf_corr|mag_corr"
# The plain corrected error subtracts the reference's, and is often undefined.
_ERROR = "sigmapsf_corr_ext|e_mag_corr_ext|sigmapsf_corr|e_mag_corr"
_CORRECTED = CorrectedMagnitude(
    _TOTAL,
    _ERROR,
    difference="magpsf|mag?",
    difference_error="sigmapsf|e_mag?",
    sign="isdiffpos?",
    reference_mag="magnr?",
    reference_error="sigmagnr?",
    distance="distnr?",
)

PRODUCT = replace(
    ztf_alerts.PRODUCT,
    name="ALeRCE photometry",
    signature=f"magpsf_corr mjd|jd|fid|sigmapsf or {_ERROR} {_TOTAL}|magpsf|mag or "
    "mag_corr isdiffpos|candid|fid",
    brightness=[_CORRECTED, ztf_alerts.WITH_REFERENCE],
    needs="the column magpsf_corr",
    rules=[
        *ztf_alerts.PRODUCT.rules,
        where(_TOTAL, lambda mag: ~((mag > 0) & (mag < 99)), NO_REFERENCE),
        where_text("corrected", lambda x: not (is_true(x) or is_missing(x)), NO_REFERENCE),
        *flagged("dubious", "marked dubious"),
    ],
)
FORCED_PHOTOMETRY = replace(
    PRODUCT,
    name="ALeRCE forced photometry",
    signature=f"{_TOTAL} procstatus|scisigpix|sciinpseeing",
    kind=FORCED,
    rules=[*PRODUCT.rules, *ztf_forced.RULES],
)
RUBIN = replace(
    rubin.DIA_SOURCE,
    name="ALeRCE's Rubin photometry",
    signature="mjd psfFlux|scienceFlux measurement_id|band_name or mjd oid scienceFlux",
    id="oid|diaObjectId",
    time="mjd",
    band="band_name|band",
    bands={f"{n}{end}": band for n, band in enumerate("grizyu", 1) for end in ("", ".0")},
)
NON_DETECTIONS = Product(
    "a table of ZTF non-detections",
    signature="diffmaglim fid !magpsf !mag !magpsf_corr !mag_corr !forcediffimflux !flux !dc_mag",
    has_no_curves=True,
)
