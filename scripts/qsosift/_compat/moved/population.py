"""Released names of the population results."""

_BRANCH, _TEST = "population.falling_branch", "population.timescale"
_DIAGNOSTIC = "graham2014.secondary_diagnostic"

MOVED: dict[str, str | tuple[str, ...]] = {
    "kernels.nightly:surprises": "kernels.nightly:innovations",
    "measure.mocks": "graham2014.timescales.car1_mocks",
    "population.luminosity": "graham2014.timescales.absolute_magnitudes",
    "population.medians:redshifts_of": "measure.rest_frame",
    "population.paper_mocks": "graham2014.timescales.car1_mocks",
    "population.timescales": "graham2014.timescales.measurement",
    "population.turning": "population.turning_points",
    "simulate.random_walk:observed_parameters": "simulate.published_car1",
    _BRANCH: _TEST,
    f"{_BRANCH}.measurement": f"{_TEST}.object_measurements",
    f"{_BRANCH}.nights": (f"{_TEST}.structure_function", "curves.nights", "_compat.nights"),
    f"{_BRANCH}.nights:DAYLIGHT": "curves.nights:NIGHT_GAP",
    f"{_BRANCH}.rehearsal": f"{_TEST}.null_mocks",
    f"{_BRANCH}.rehearsal:rehearsal_settings": f"{_TEST}.null_mocks:null_settings",
    f"{_BRANCH}.ruling": f"{_TEST}.verdict",
    f"{_BRANCH}.ruling:deciding": f"{_TEST}.verdict:strictest_measurement",
    f"{_BRANCH}.ruling:rule": f"{_TEST}.verdict:decide",
    f"{_BRANCH}.ruling:undecided": f"{_TEST}.verdict:cannot_tell",
    f"{_BRANCH}.shares": f"{_TEST}.noise_budget",
    f"{_BRANCH}.story": f"{_TEST}.figure",
    f"{_BRANCH}.story:story_figure": f"{_TEST}.figure:timescale_figure",
    f"{_BRANCH}.trial": (f"{_TEST}.analysis", f"{_TEST}.sample_selection"),
    f"{_BRANCH}.trial:judge_survey": f"{_TEST}.analysis:analyse_measurements",
    f"{_BRANCH}.trial:run_trial": f"{_TEST}.analysis:analyse_curves",
    "noise.model": f"{_DIAGNOSTIC}.null_model",
    "noise.survey": f"{_DIAGNOSTIC}.analysis",
    "noise.survey:weigh_evidence": f"{_DIAGNOSTIC}.analysis:analyse_diagnostic",
    "population.noise.evidence": f"{_DIAGNOSTIC}.analysis",
    "population.noise.evidence:weigh_evidence": f"{_DIAGNOSTIC}.analysis:analyse_diagnostic",
}
# The secondary diagnostic was released under two names.
for _package in ("noise", "population.noise"):
    MOVED |= {
        _package: _DIAGNOSTIC,
        f"{_package}.excess": f"{_DIAGNOSTIC}.excess_power",
        f"{_package}.quasars": f"{_DIAGNOSTIC}.object_measurements",
        f"{_package}.subtracted": f"{_DIAGNOSTIC}.noise_subtraction",
        f"{_package}.verdict": f"{_DIAGNOSTIC}.findings",
    }
