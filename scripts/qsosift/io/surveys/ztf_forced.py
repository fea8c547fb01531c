"""ZTF's forced-photometry service: difference fluxes, with the nearest reference source.

Source: third parties' clients, such as skyportal/skyportal, skyportal/facility_apis/ztf.py.
"""

from qsosift.io.surveys.common.brightness import NO_REFERENCE, DifferenceFlux
from qsosift.io.surveys.common.product import FORCED, Product
from qsosift.io.surveys.common.quality import where, where_text
from qsosift.io.surveys.ztf_alerts import ZTF_BANDS

_MEASURED = {"", "0", "0.0", "56", "57"}  # 56 and 57 only warn

RULES = (
    where_text(
        "procstatus", lambda x: bool(set(x.replace(" ", "").split(",")) - _MEASURED), "that failed"
    ),
    where("infobitssci", lambda flags: flags >= 2**25, "from badly calibrated images"),
    where("scisigpix", lambda noise: noise > 25, "from noisy images"),
    where("sciinpseeing", lambda pixels: pixels > 4, "in poor seeing"),
)
PRODUCT = Product(
    "ZTF forced photometry",
    signature="forcediffimflux jd|mjd|forcediffimfluxunc",
    instrument="ztf",
    kind=FORCED,
    id="objectId|oid",
    time="jd|mjd",
    band="filter|fid|band",
    bands=ZTF_BANDS,
    brightness=[
        DifferenceFlux(
            "forcediffimflux",
            "forcediffimfluxunc",
            zero_point="zpdiff|magzpsci",
            reference_mag="nearestrefmag|magnr",
            distance="dnearestrefsrc|distnr?",
        )
    ],
    needs="the columns zpdiff and nearestrefmag",
    rules=RULES,
    telltales={NO_REFERENCE: 1.0},
)
