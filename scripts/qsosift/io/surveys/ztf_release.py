"""ZTF's data releases, from IRSA or in bulk, flat or nested. Every layout applies catflags.

Source: nasa-fornax/fornax-demo-notebooks, light_curves/code_src/ztf_functions.py.
"""

from qsosift.io.surveys.common.brightness import Magnitude
from qsosift.io.surveys.common.product import Product
from qsosift.io.surveys.ztf_alerts import ZTF_BANDS

PRODUCT = Product(
    "ZTF data release",
    signature="mag hmjd|mjd|hjd catflags|filtercode or mag hmjd filterid|clrcoeff or "
    "mag mjd|hjd clrcoeff filterid|fid",
    instrument="ztf",
    time="mjd|hmjd|hjd",
    band="filtercode|filterid|fid",
    bands=ZTF_BANDS,
    brightness=[Magnitude("mag", "magerr")],
)
