"""The products, figures and tables of the calibrated selector."""

from qsosift.report.item import Item

PRODUCTS: dict[str, str] = {}
FIGURES: tuple[Item, ...] = ()
TABLES: tuple[Item, ...] = ()
