"""ASAS-SN's two Sky Patrols, and its database of variable stars.

Sources: asas-sn/skypatrol, pyasassn/lightcurve.py; AAVSO/VStar,
plugin/src/org/aavso/tools/vstar/external/plugin/ASASSNObservationSource.java.
"""

from dataclasses import replace

from qsosift.io.formats.numbers import looks_numeric
from qsosift.io.surveys.common.brightness import NEGATIVE, Flux, Magnitude
from qsosift.io.surveys.common.product import Product
from qsosift.io.surveys.common.quality import LIMITS, where, where_text

_MILLIJANSKY = 16.4
_ERROR = "mag_err|MagError"


def _is_not_good(quality: str) -> bool:
    """As in the survey's client, unknown quality is not good. A number is some other score."""
    return quality.upper() != "G" and not looks_numeric(quality)


SKY_PATROL_1 = Product(
    "ASAS-SN Sky Patrol 1",
    signature="HJD Camera mag mag_err flux or HJD Camera Limit|UTDate",
    instrument="asassn",
    time="HJD",
    time_system="HJD",
    band="Filter",
    brightness=[Magnitude("mag", _ERROR), Flux("flux", "flux_err|FluxError", _MILLIJANSKY)],
    rules=[
        where("flux flux_err|FluxError", lambda flux, error: flux < -3 * error, NEGATIVE),
        where(_ERROR, lambda error: error > 99, LIMITS),
        where_text("quality", _is_not_good, "from images of bad or unknown quality"),
    ],
)
SKY_PATROL_2 = replace(
    SKY_PATROL_1,
    name="ASAS-SN Sky Patrol 2",
    signature="jd asas_sn_id or jd phot_filter quality|limit|camera or jd mag limit quality|fwhm",
    id="asas_sn_id",
    time="jd",
    time_system="JD",
    band="phot_filter|Filter",
)
