"""ATLAS's forced photometry. One header serves its difference and its reduced images.

Source: fallingstar-data.com/forcedphot/resultdesc.
"""

from qsosift.io.surveys.common.brightness import NEGATIVE, Flux, Magnitude
from qsosift.io.surveys.common.product import Product
from qsosift.io.surveys.common.quality import where

_THREE_SIGMA = 0.362  # mag
_UNDETECTED = "below the limit of detection"

PRODUCT = Product(
    "ATLAS forced photometry",
    signature="uJy duJy or m dm mag5sig|apfit|chi/N or MJD m dm F",
    instrument="atlas",
    time="MJD",
    time_system="MJD",
    band="F",
    brightness=[Magnitude("m", "dm"), Flux("uJy", "duJy", 23.9)],
    rules=[
        where("uJy duJy", lambda flux, error: flux < -3 * error, NEGATIVE),
        where("uJy duJy", lambda flux, error: flux < 3 * error, _UNDETECTED),
        where("m dm", lambda mag, error: (mag < 0) & (error < _THREE_SIGMA), NEGATIVE),
        where("m dm", lambda mag, error: (mag < 0) | (error > _THREE_SIGMA), _UNDETECTED),
        where("m mag5sig", lambda mag, limit: mag > limit, _UNDETECTED),
        where("err", lambda code: abs(code) > 0, "that failed"),
    ],
    may_be_difference=True,
    telltales={_UNDETECTED: 0.5},
)
