"""The products, figures and tables of the test of the timescale against noise."""

from qsosift.report.item import Item

PRODUCTS: dict[str, str] = {}
FIGURES: tuple[Item, ...] = ()
TABLES: tuple[Item, ...] = ()
