"""Gaia's science alerts, which have no errors.

Source, a third party's client: TOMToolkit/tom_base, tom_alerts/brokers/gaia.py.
"""

from qsosift.io.surveys.common.brightness import Magnitude
from qsosift.io.surveys.common.product import Product

PRODUCT = Product(
    "Gaia alert photometry",
    signature="averagemag JD|Date !mag",
    instrument="gaia",
    time="JD",
    time_system="JD, TCB",
    only_band="G",
    brightness=[Magnitude("averagemag", None)],
    blanks=["untrusted"],
)
