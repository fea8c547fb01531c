"""Settings of the classifier, under the key `selector`."""

from pydantic import Field, PositiveInt

from qsosift.settings.base import Settings


class SelectorSettings(Settings):
    prior: float = Field(default=0.5, gt=0, lt=1)  # the share of quasars that p_qso assumes
    mock_pairs: int = Field(default=3000, ge=50)
    mock_weight: float = Field(default=0.5, gt=0, lt=1)
    trees: PositiveInt = 100
    leaves: int = Field(default=8, ge=2)
    learning_rate: float = Field(default=0.1, gt=0, le=1)
    variants: PositiveInt = 600  # sets of augmented copies and mocks, for each kind of object
    sample: int = Field(default=1500, ge=100)  # objects on which `classify` calibrates to an input
    injections: int = Field(default=600, ge=50)
