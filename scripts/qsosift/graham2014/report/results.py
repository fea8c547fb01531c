"""A run's products, as the figures and tables read them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from qsosift.graham2014.workflow.job import Job
from qsosift.classifier.decisions import from_probability
from qsosift.errors import MissingInputsError
from qsosift.graham2014.selection.cross_validation import sample_of
from qsosift.graham2014.workflow.places import PRODUCTS, data_label
from qsosift.io.files import read_json
from qsosift.io.storage import read_parquet
from qsosift.settings.config import Config

Rows = Iterable[dict[str, Any]]  # of a table


class Survey:
    """`survey["wavelets"]` is that product. Only those that the rule declares can be read."""

    def __init__(self, folder: Path, entry: Mapping[str, Any], products: Iterable[str]) -> None:
        self.name: str = entry["name"]
        self.archive: str = entry["archive"]
        self.simulated: bool = entry["simulated"]
        self._paths = {key: folder / PRODUCTS[key].format(survey=self.name) for key in products}
        self._loaded: dict[str, Any] = {}

    def __getitem__(self, product: str) -> Any:
        if product not in self._loaded:
            path = self._paths[product]
            self._loaded[product] = (
                read_json(path) if path.suffix == ".json" else read_parquet(path)
            )
        return self._loaded[product]

    @property
    def objects(self) -> pd.DataFrame:
        """Every object's features and, if they are declared, its verdicts and probabilities."""
        if "objects" not in self._loaded:
            more = [
                self[key].drop(columns="id")
                for key in ("selection", "ensembles")
                if key in self._paths
            ]
            objects = pd.concat([self["samples"], *more], axis=1)
            if "p_qso" in objects:
                objects["ensemble"] = from_probability(objects["p_qso"])
            self._loaded["objects"] = objects
        return self._loaded["objects"]

    def sample(self, *classes: str) -> pd.DataFrame:
        return sample_of(self.objects, *classes)

    def wavelets_of(self, objects: pd.DataFrame) -> pd.DataFrame:
        return self["wavelets"][self["wavelets"]["id"].isin(objects["id"])]


@dataclass(frozen=True)
class Results:
    folder: Path
    surveys: Sequence[Survey]
    settings: Config

    @classmethod
    def of(cls, job: Job) -> "Results":
        folder = Path(job.settings.results, job.settings.dataset)
        surveys = [Survey(folder, entry, job.params.products) for entry in job.params.surveys]
        return cls(folder, surveys, job.settings)

    @property
    def simulated(self) -> bool:
        return any(survey.simulated for survey in self.surveys)

    def having(self, test: Callable[[Survey], object], lack: str) -> list[Survey]:
        """The surveys that pass `test`. If none does, `lack` says why the item is not produced."""
        surveys = [survey for survey in self.surveys if test(survey)]
        if not surveys:
            raise MissingInputsError(lack)
        return surveys

    def table(self, rows_of: Callable[[Survey], Any], lack: str) -> pd.DataFrame:
        """Each survey's rows, between a column of its name and one that says if it is simulated."""
        parts = []
        for survey in self.surveys:
            part = pd.DataFrame(rows_of(survey))
            if len(part):
                parts.append(part.assign(data=data_label(survey.simulated)))
                parts[-1].insert(0, "survey", survey.name)
        if not parts:
            raise MissingInputsError(lack)
        return pd.concat(parts, ignore_index=True)
