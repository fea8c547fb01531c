"""Released names of the population results."""

MOVED: dict[str, str | tuple[str, ...]] = {
    "measure.mocks": "population.paper_mocks",
    "noise": "population.noise",
    "noise.model": "population.noise.null_model",
    "noise.survey": "population.noise.evidence",
}
