"""ZTF's alerts, as they are sent or as a broker passes them on: magnitudes of a difference.

Source: ZwickyTransientFacility/ztf-avro-alert, docs/schema.md.
"""

from qsosift.io.surveys.common.brightness import NO_REFERENCE, DifferenceMagnitude, Magnitude
from qsosift.io.surveys.common.product import DETECTIONS, Product
from qsosift.io.surveys.common.quality import LIMITS, where

ZTF_BANDS = {
    spelling: band
    for number, band in enumerate("gri", 1)
    for spelling in (f"{number}", f"{number}.0", f"z{band}", f"ztf{band}", f"ZTF_{band}")
}
WITH_REFERENCE = DifferenceMagnitude(
    "magpsf|mag",
    "sigmapsf|e_mag",
    "isdiffpos",
    "magnr",
    reference_error="sigmagnr?",
    distance="distnr?",
)

PRODUCT = Product(
    "ZTF alert photometry",
    signature="magpsf fid|isdiffpos|candid|diffmaglim|magnr|distnr !jdobs or "
    "mag isdiffpos !jdobs or mag e_mag fid clrcoeff|diffmaglim|magnr or "
    "dc_mag dc_sigmag|fid|candid",
    instrument="ztf",
    kind=DETECTIONS,
    id="objectId|oid",
    time="mjd|jd",
    band="fid|filter|band",
    bands=ZTF_BANDS,
    brightness=[WITH_REFERENCE, Magnitude("dc_mag", "dc_sigmag")],
    needs="the columns magnr and isdiffpos",
    # Lasair copies the limit into magpsf.
    rules=[
        where("sigmapsf diffmaglim", lambda error, limit: ~(error > 0) & (limit > 0), LIMITS),
    ],
    telltales={NO_REFERENCE: 1.0},
)
UNMARKED = Product(
    "ZTF-like photometry",
    "magpsf sigmapsf or oid fid mag e_mag",
    may_be_difference=True,
    is_last_resort=True,
)
