"""The archives that are searched by position, by name."""

from qsosift.io.archives.crts import CrtsSearch
from qsosift.io.archives.macho import MachoSearch
from qsosift.io.archives.ztf import ZtfSearch

SEARCHES = {search.archive: search for search in (CrtsSearch, MachoSearch, ZtfSearch)}
