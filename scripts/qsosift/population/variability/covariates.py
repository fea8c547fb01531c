"""What the law is fitted against: catalogue columns, and rest wavelength."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from qsosift.arrays import Floats
from qsosift.curves.bands import wavelength
from qsosift.errors import InputError
from qsosift.io.notices import counted
from qsosift.population.variability.sample import Sample

WAVELENGTH = "log_rest_wavelength"  # log10 of Angstrom
_FAR = 12.0  # median absolute deviations: 8 standard deviations of a Gaussian
_WAVELENGTH_ALONE = (
    "Rest wavelength also follows redshift, and so luminosity: to part them, fit against a column "
    "such as abs_mag too."
)
_LEAST_EIGENVALUE = 1e-6  # of the covariates' correlations


@dataclass(frozen=True)
class Covariates:
    table: pd.DataFrame  # a row for each curve in the law, by band and id
    medians: pd.Series
    notes: list[str]

    @classmethod
    def of(cls, sample: Sample, catalog: pd.DataFrame, against: Sequence[str]) -> "Covariates":
        """Quasars that lack a value are left out, and so are bands of unknown wavelength."""
        centres = {band: wavelength(band) for band in sample.bands}
        known = [band for band, centre in centres.items() if centre > 0]
        bands = known if len({centres[band] for band in known}) > 1 else [sample.band]
        curves = [(band, name) for band in bands for name in sample.bands[band]]
        index = pd.MultiIndex.from_tuples(curves, names=["band", "id"])
        listed = catalog.set_index("id").loc[index.get_level_values("id")].set_axis(index)
        table = listed[list(against)].astype(float)
        quasars = table[~index.get_level_values("id").duplicated()]
        notes = [
            f"The law leaves out {counted(count, 'quasar')} without {name}."
            for name, count in quasars.isna().sum().items()
            if count
        ]
        if unknown := [repr(band) for band in centres if band not in bands]:
            notes.append(
                f"The law leaves out the bands {', '.join(unknown)}: to join the others, a band "
                "needs a known wavelength."
            )
        quasars = quasars.dropna()
        medians = quasars.median()
        distance = (quasars - medians).abs()
        notes += [
            f"{name} is far from its median in {counted(count, 'quasar')}, which may decide its "
            "slopes. Blank any value that means unknown, or use the logarithm."
            for name, count in (distance > _FAR * distance.median().replace(0, np.inf))
            .sum()
            .items()
            if count
        ]
        if len(bands) > 1:
            observed = index.get_level_values("band").map(centres).to_numpy(float)
            table[WAVELENGTH] = np.log10(observed / (1 + listed["redshift"]))
            medians[WAVELENGTH] = table.dropna()[WAVELENGTH].median()
            notes += [_WAVELENGTH_ALONE] * (not against)
        return cls(table.dropna(), medians, notes)

    @property
    def quasars(self) -> int:
        return self.table.index.get_level_values("id").nunique()

    @property
    def scales(self) -> Floats:
        """The units of the design's columns."""
        return np.array([1.0, *self.table.std()])

    def design(self, table: pd.DataFrame) -> Floats:
        """A column of ones, and the covariates about their medians, where missing ones are put."""
        centred = (table - self.medians).fillna(0).to_numpy(float)
        return np.column_stack([np.ones(len(table)), centred]) / self.scales

    def check(self) -> None:
        """Raise `InputError` if a slope cannot be told from the intercept, or from the others."""
        for name, values in self.table.items():
            if values.nunique() < 2:
                raise InputError(f"cannot fit against {name}: every quasar has the same value")
        if self.table.shape[1] > 1 and np.linalg.eigvalsh(self.table.corr())[0] < _LEAST_EIGENVALUE:
            names = ", ".join(self.table.columns)
            raise InputError(f"cannot fit against {names} together: one follows from the others")
