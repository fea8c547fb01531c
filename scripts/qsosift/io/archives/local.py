"""Which archive a survey uses, and which hand-supplied files it reads.

The Snakefile imports this module, so it imports nothing heavy.
"""

import re
from pathlib import Path

from qsosift.errors import InputError
from qsosift.settings.archives import ArchiveSettings, ArchiveSurvey

QUASAR_LIST = "DB_QSO_S82.dat.gz"
QUASAR_CURVES = "QSO_S82.tar.gz"
RR_LYRAE_CURVES = "table1.tar.gz"
RR_LYRAE_TYPES = "table2.dat.gz"
RR_LYRAE_POSITIONS = "table3.dat.gz"

# Each archive's filters, the default first.
BANDS = {
    "stripe82": ("r", "u", "g", "i", "z"),
    "crts": ("V",),
    "macho": ("b", "r"),
    "ztf": ("r", "g", "i"),
}


def archive_of(name: str, survey: ArchiveSurvey) -> str:
    archive = survey.archive or name
    if archive not in BANDS:
        raise InputError(f"survey {name}: set `archive` to one of {', '.join(BANDS)}")
    return archive


def band_of(name: str, survey: ArchiveSurvey) -> str:
    bands = BANDS[archive_of(name, survey)]
    for band in bands:
        if survey.band is None or survey.band.lower() == band.lower():
            return band
    raise InputError(f"survey {name}: `band` is {survey.band}, not one of {', '.join(bands)}")


def vizier_file(table: str) -> str:
    """The file name that stands for a VizieR table, such as VII_294_catalog.vot."""
    return re.sub(r"[^A-Za-z0-9]", "_", table) + ".vot"


def supplied_file(downloads: str | None, file_name: str) -> Path | None:
    path = Path(downloads, file_name) if downloads else None
    return path if path and path.is_file() else None


def supplied_light_curves(downloads: str | None, archive: str) -> list[Path]:
    """The CSV files in the archive's own subfolder of `downloads`."""
    paths = sorted(Path(downloads, archive).glob("[!.]*")) if downloads else []
    return [path for path in paths if path.name.lower().endswith((".csv", ".csv.gz"))]


def local_files(name: str, survey: ArchiveSurvey, settings: ArchiveSettings) -> list[Path]:
    """The hand-supplied files that exist now and that retrieval will read.

    Raises InputError if the survey names no known archive, or a band that the archive lacks.
    """
    band_of(name, survey)
    archive, vizier = archive_of(name, survey), settings.vizier
    if archive == "stripe82":
        names = [QUASAR_LIST, QUASAR_CURVES, RR_LYRAE_CURVES, RR_LYRAE_TYPES, RR_LYRAE_POSITIONS]
        return _existing(survey.downloads, names)
    if survey.catalog:
        tables = []
    elif archive == "macho":
        tables = [vizier.magellanic_quasars]
    else:
        tables = [vizier.milliquas, vizier.rr_lyrae, vizier.periodic_stars]
    lists = _existing(survey.downloads, [vizier_file(table) for table in tables])
    return lists + supplied_light_curves(survey.downloads, archive)


def _existing(downloads: str | None, names: list[str]) -> list[Path]:
    return [path for name in names if (path := supplied_file(downloads, name))]
