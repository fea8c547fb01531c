"""Released names of the commands, measuring and simulation."""

MOVED: dict[str, str | tuple[str, ...]] = {
    "cli.batches": "measure.parallel",
    "cli.measure:tabulate": "_compat.commands",
    "emission_lines": "simulate.emission_lines",
    "figures.one_object": "measure.object_figure",
    "io.hats:is_catalog": "io.hats_sources",
    "io.hats:open_catalog": "io.hats_sources",
    "measure.butler_bloom": "measure.quasar_likeness",
    "measure.cleaning": "measure.screening",
    "measure.wavelets": "measure.wavelet_table",
    "moved": ("_compat.import_hook", "_compat.moved"),
    "population.medians:log_points": "measure.wavelet_laws",
    "retired": "_compat.commands",
    "simulate.car1": "simulate.random_walk",
    "simulate.spectra": "simulate.quasar_spectrum",
    "simulate.survey": "simulate.mock_survey",
}
