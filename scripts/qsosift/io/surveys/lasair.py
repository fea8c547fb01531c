"""The tables of the Lasair broker's web pages. Its API sends ZTF's alerts as they are.

Source: lsst-uk/lasair4, webserver/lasair/lightcurves.py.
"""

from qsosift.io.surveys.common.product import Product

PRODUCT = Product(
    "Lasair's web table",
    signature="flux_status magpsf|unforced_mag or unforced_mag MJD|unforced_mag_error|filter",
    needs="the reference magnitude magnr, which Lasair's API gives",
)
