"""What a dataset is made of: surveys, each with a source."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, NonNegativeInt

from qsosift.settings.archives import ArchiveSurvey
from qsosift.settings.base import Settings
from qsosift.settings.reading import ReadOptions
from qsosift.settings.simulation import SimulationSettings


def _require_file_name(name: str) -> str:
    if not name or name.startswith(".") or set(name) & set("/\\{}\n\t\0"):
        raise ValueError("a name becomes a file name: no slashes, braces or leading dot")
    return name


Name = Annotated[str, AfterValidator(_require_file_name)]
Paths = Annotated[
    tuple[str, ...],
    BeforeValidator(lambda value: (value,) if isinstance(value, str) else value),
    Field(min_length=1),
]


class SpectrumFile(Settings):
    path: str
    redshift: float = Field(ge=0, le=12)
    name: str | None = None


class CommonSurveySettings(Settings):
    match_samples: bool = False
    variable_only: bool = False
    wise: bool = False
    spectra: tuple[SpectrumFile, ...] = ()
    credit: str = ""


class FilesSource(CommonSurveySettings):
    source: Literal["files"]
    lightcurves: Paths
    catalog: str | None = None
    read: ReadOptions = ReadOptions()


class SimulatedSource(SimulationSettings, CommonSurveySettings):
    source: Literal["simulated"]
    simulated_spectra: NonNegativeInt = 0


class ArchiveSource(ArchiveSurvey, CommonSurveySettings):
    source: Literal["archive"]


SurveySettings = Annotated[
    FilesSource | SimulatedSource | ArchiveSource, Field(discriminator="source")
]
Dataset = Annotated[dict[Name, SurveySettings], Field(min_length=1)]
