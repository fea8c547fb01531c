"""Pan-STARRS1's detections, in janskys.

Sources: outerspace.stsci.edu/plugins/viewsource/viewpagesrc.action?pageId=298812397; for the cut
skyportal/skyportal, skyportal/facility_apis/ps1.py.
"""

from qsosift.io.surveys.common.brightness import Flux
from qsosift.io.surveys.common.product import Product
from qsosift.io.surveys.common.quality import where

PRODUCT = Product(
    "Pan-STARRS detections",
    signature="obsTime psfFlux filterID|detectID|objID|psfQfPerfect",
    instrument="ps1",
    id="objID",
    time="obsTime",
    time_system="MJD, TAI",
    band="filterID|filter",
    bands={str(number): band for number, band in enumerate("grizy", 1)},
    brightness=[Flux("psfFlux", "psfFluxErr", 8.9)],
    rules=[where("psfQfPerfect", lambda share: share < 0.9, "on masked pixels")],
)
