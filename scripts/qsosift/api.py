"""What the commands do, as functions. Each loads its libraries only when it is called."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TextIO, cast, overload

import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.errors import InputError, warn
from qsosift.io.account import Account
from qsosift.io.files import PathLike, as_plain, write_json
from qsosift.io.formats.frames import is_frame
from qsosift.io.hats import with_original_names
from qsosift.io.hats_sources import is_catalog
from qsosift.io.lightcurves import read_curves
from qsosift.io.output import check_files, check_output, write_table
from qsosift.io.picking import long_table, pick_object
from qsosift.settings.docstrings import with_shared_docs
from qsosift.settings.options import Configuration, reading_from, settings_from
from qsosift.stopping import cleaning_up_on_termination

if TYPE_CHECKING:
    from lsdb import Catalog
    from matplotlib.figure import Figure

    from qsosift.classifier.model import Model
    from qsosift.classifier.prediction import Choices
    from qsosift.measure.distributed import SurveyRun
    from qsosift.settings.config import Config

Source = Any
Output = PathLike | TextIO | None


@cleaning_up_on_termination()
@with_shared_docs
def read(source: Source, **reading: Any) -> pd.DataFrame:
    """The light curves as one table, without their invalid rows. Outliers are not clipped.

    Parameters
    ----------
    {source}
    {reading}

    Returns
    -------
    pandas.DataFrame
        A row for each measurement: `id`, `time` (days), `mag`, `mag_err` (mag) and `band`.

    {errors}
    """
    return long_table(_curves(_inputs(source, reading), reading))


@cleaning_up_on_termination()
@with_shared_docs
def inspect(source: Source, **reading: Any) -> Account:
    """How the source is understood: its layouts, columns, units, bands and dropped rows.

    Parameters
    ----------
    {source}
    {reading}

    Returns
    -------
    Account
        Print it for the report. It has the numbers of `objects` and usable `rows`, the rows in
        each of the `bands`, the rows `dropped` by reason, the objects with `problems` by status,
        the `layouts`, and the `first` and `last` times (days).

    {errors}
    """
    account = Account(thorough=True)
    deque(_curves(_inputs(source, reading), reading, account), maxlen=0)
    return account


@overload
def features(source: Source, *, output: PathLike | TextIO, **options: Any) -> None: ...
@overload
def features(source: "Catalog", *, output: None = None, **options: Any) -> "Catalog": ...
@overload
def features(
    source: Source,
    *,
    catalog: Any = None,
    jitter: bool = False,
    no_clean: bool = False,
    spikes_only: bool = False,
    config: Configuration = None,
    jobs: int | None = None,
    output: None = None,
    **reading: Any,
) -> pd.DataFrame: ...
@cleaning_up_on_termination()
@with_shared_docs
def features(
    source: Source,
    *,
    catalog: Any = None,
    jitter: bool = False,
    no_clean: bool = False,
    spikes_only: bool = False,
    config: Configuration = None,
    jobs: int | None = None,
    dask: str | None = None,
    output: Output = None,
    **reading: Any,
) -> "pd.DataFrame | Catalog | None":
    """The paper's variability features of each object, in each band.

    Parameters
    ----------
    {source}
        The rows of an LSDB catalogue must hold nested light curves.
    catalog : path or table, optional
        Each `id` with its `redshift`. It adds the columns `*_rest`.
    {jitter}
    {no_clean}
    {spikes_only}
    {config}
    {jobs}
    {dask}
    {output}
    {reading}

    Returns
    -------
    pandas.DataFrame, lsdb.Catalog or None
        A row for each object and band: a lazy catalogue if `source` is one, and None with
        `output`. `status` is "ok" or the reason for missing values. Among the columns, which
        docs/measure-variability.md lists, are `car1_tau` (days, observed frame), `car1_sigma2`
        (mag^2/day), `sf_amplitude` (mag at one year) and `sf_gamma`. `car1_*_min` and `car1_*_max`
        are 68% intervals, and `car1_p_value` tests the model. The paper's posterior percentiles,
        `*_low` and `*_high`, are no confidence intervals.

    {errors}
    """
    from qsosift.io.catalog import read_catalog
    from qsosift.measure.parallel import count_statuses, measure_chunks
    from qsosift.measure.pipeline import feature_table, warn_of_cut_runs, warn_of_jitter
    from qsosift.measure.redshifts import checked_against, required_redshifts, warn_of_unlisted
    from qsosift.measure.rest_frame import with_rest_frame

    settings = settings_from(config, no_clean=no_clean, spikes_only=spikes_only, jitter=jitter)
    listed = None if catalog is None else read_catalog(catalog, reading_from(reading))
    redshifts = None if listed is None else required_redshifts(listed)
    measure = partial(feature_table, settings=settings)
    if dask or is_catalog(source):
        measure = partial(measure, redshifts=redshifts)
        with _survey_run(source, reading, dask, jobs, output) as run:
            if output is None:
                return run.measure(measure)
            recipe = settings if redshifts is None else (settings, redshifts.to_dict())
            with run.measured(measure) as result:
                written = run.write(result, cast(PathLike, output), recipe)
            written = written if redshifts is None else warn_of_unlisted(written, redshifts)
            deque(warn_of_cut_runs(warn_of_jitter(count_statuses(written))), maxlen=0)
            return None
    source = _inputs(source, reading)
    _check_table(output, source, catalog, config)
    curves = _curves(source, reading)
    curves = curves if listed is None else checked_against(curves, listed)
    # The redshifts stay in this process, since they would travel with every chunk.
    tables = (with_rest_frame(table, redshifts) for table in measure_chunks(measure, curves, jobs))
    return _deliver(warn_of_cut_runs(warn_of_jitter(tables)), output)


@overload
def swv(source: Source, *, output: PathLike | TextIO, **options: Any) -> None: ...
@overload
def swv(
    source: Source,
    *,
    scales_per_octave: int = 1,
    no_clean: bool = False,
    spikes_only: bool = False,
    config: Configuration = None,
    jobs: int | None = None,
    output: None = None,
    **reading: Any,
) -> pd.DataFrame: ...
@cleaning_up_on_termination()
@with_shared_docs
def swv(
    source: Source,
    *,
    scales_per_octave: int = 1,
    no_clean: bool = False,
    spikes_only: bool = False,
    config: Configuration = None,
    jobs: int | None = None,
    output: Output = None,
    **reading: Any,
) -> pd.DataFrame | None:
    """The Slepian wavelet variance of each object, in each band.

    Parameters
    ----------
    {source}
    scales_per_octave : int, default 1
        From 1 to 64. Above 1, scales between the paper's octaves are added, and neighbours are
        correlated.
    {no_clean}
    {spikes_only}
    {config}
    {jobs}
    {output}
    {reading}

    Returns
    -------
    pandas.DataFrame or None
        A row for each `id`, `band` and `level`, or None with `output`: the scale `tau` (days),
        `variance`, `variance_err` and `noise_variance` (mag^2/day), and the number of `windows`.
        A curve that cannot be measured has one row, with the reason as its `status`.

    {errors}
    """
    from qsosift.estimators.wavelet import window_sizes
    from qsosift.measure.parallel import measure_chunks
    from qsosift.measure.pipeline import cleaned_wavelet_table, warn_of_cut_runs

    source = _inputs(source, reading)
    _check_table(output, source, config)
    window_sizes(0, scales_per_octave)  # refuses a bad value once, and not for every object
    settings = settings_from(config, no_clean=no_clean, spikes_only=spikes_only)
    measure = partial(cleaned_wavelet_table, settings=settings, scales_per_octave=scales_per_octave)
    tables = measure_chunks(measure, _curves(source, reading), jobs)
    return _deliver(warn_of_cut_runs(tables), output)


@cleaning_up_on_termination()
@with_shared_docs
def plot(
    source: Source,
    id: str | int | None = None,
    *,
    jitter: bool = False,
    no_clean: bool = False,
    spikes_only: bool = False,
    config: Configuration = None,
    output: PathLike | None = None,
    **reading: Any,
) -> "Figure":
    """Draw one object in all its bands, with its fits and its wavelet variances.

    Parameters
    ----------
    {source}
    id : str or int, optional
        The object, if the source holds several.
    {jitter}
    {no_clean}
    {spikes_only}
    {config}
    output : path, optional
        Also save the figure, as .png, .pdf, .svg or .jpg.
    {reading}

    Returns
    -------
    matplotlib.figure.Figure
        The light curves with their clipped points and CAR(1) fits, the fits' residuals, the
        structure functions, and the wavelet variances, in days and magnitudes. A very long curve
        shows every point, but at most 20,000 error bars.

    {errors}
    """
    from qsosift.io.figure_style import check_figure_path, save, styled
    from qsosift.measure.object_figure import one_object

    source = _inputs(source, reading)
    if output is not None:
        check_figure_path(output)
    check_files([output], [*source, config])
    settings = settings_from(config, no_clean=no_clean, spikes_only=spikes_only, jitter=jitter)
    origin = ", ".join(str(one) if _is_path(one) else "the table" for one in source)
    bands = pick_object(_curves(source, reading), None if id is None else str(id), origin)
    with styled(settings.plots):
        figure = one_object(bands, settings)
        if output is not None:
            save(figure, output)
    return figure


@cleaning_up_on_termination()
@with_shared_docs
def train(
    source: Source,
    catalog: Any,
    *,
    features: Literal["joint", "sky", "combined", "selector", "paper"] = "joint",
    no_clean: bool = False,
    config: Configuration = None,
    jobs: int | None = None,
    output: PathLike | None = None,
    **reading: Any,
) -> "Model":
    """Train a quasar classifier on labelled light curves and on simulations with their sampling.

    Parameters
    ----------
    {source}
    catalog : path or table
        Each `id` with its `class`: qso, star or control. Training needs 5 measurable quasars and
        5 other objects.
    features : {"joint", "sky", "combined", "selector", "paper"}, default "joint"
        The feature set. "joint" has the bundled model's features and simulations, uses all bands,
        and counts controls as non-quasars. The others learn from the quasars and stars alone; see
        docs/training.md.
    {no_clean}
    {config}
    {jobs}
    output : path, optional
        Also save the model, as JSON.
    {reading}

    Returns
    -------
    Model
        For `classify`. Its `scores` are cross-validated, its `provenance` says what it was trained
        on, and `.save(path)` keeps it for `load_model`.

    {errors}
    """
    from qsosift.classifier.training.from_user_data import model_from_labels

    source = _inputs(source, reading)
    check_files([output], [*source, catalog, config])
    settings = settings_from(config, no_clean=no_clean)
    model, _ = model_from_labels(source, catalog, features, jobs, settings, reading_from(reading))
    if output is not None:
        model.save(output)
    return model


def load_model(path: PathLike | None = None) -> "Model":
    """Open a classifier that this or any earlier release saved.

    Parameters
    ----------
    path : path, optional
        A JSON file from `train`. It holds numbers and names, and never code. Without it, the
        bundled model is opened.

    Returns
    -------
    Model
        For `classify`, with its cross-validated `scores` and its `provenance`.

    Raises
    ------
    InputError
        If the file cannot be read, is not a model, or needs a later release.

    Notes
    -----
    The file's keys are:

    `format`, `format_version`
        "qsosift model", and 3. Version 2 lacks `least_gain` and all of `calibration` but its
        slope and intercept; version 1 also lacks `kinds` and `colour`.
    `recipe`, `features`
        The feature set, with the cleaning and fit settings that `classify` then uses; and the
        names that the trees' feature numbers stand for.
    `prior`, `calibration`
        logit `p_qso` = slope * score + intercept + logit prior. Above a score of 0 the slope gains
        `bend`. `by_sampling` makes both depend on the nights and the errors, and `hidden_share`
        is the field's share of quasars.
    `least_gain`
        The gain over white noise in ln L below which the odds cannot favour a quasar.
    `familiar`
        The training ranges.
    `provenance`, `scores`
        Input paths and SHA-256 checksums, reading options, versions, seed, settings and counts;
        and the cross-validated scores.
    `kinds`, `colour`
        Trees for each kind of non-quasar, and the log odds that g - r adds.
    `ensemble`
        The score's `baseline`, and the `trees`, with each node's `feature`, `threshold`,
        `missing_left`, `left`, `right` and `value`.
    """
    from qsosift.classifier.model_file import BUNDLED, read_model

    return read_model(BUNDLED if path is None else path)


@overload
def classify(
    source: Source,
    model: "Model | PathLike | None" = None,
    catalog: Any = None,
    *,
    output: PathLike | TextIO,
    **options: Any,
) -> None: ...
@overload
def classify(
    source: "Catalog",
    model: "Model | PathLike | None" = None,
    catalog: Any = None,
    *,
    output: None = None,
    **options: Any,
) -> "Catalog": ...
@overload
def classify(
    source: Source,
    model: "Model | PathLike | None" = None,
    catalog: Any = None,
    *,
    prior: float | Literal["auto"] | None = None,
    colour: bool = False,
    no_adapt: bool = False,
    mocks: bool = False,
    match_radius: float = 1.0,
    crossmatch: bool = False,
    report: PathLike | None = None,
    no_clean: bool = False,
    config: Configuration = None,
    jobs: int | None = None,
    output: None = None,
    **reading: Any,
) -> pd.DataFrame: ...
@cleaning_up_on_termination()
@with_shared_docs
def classify(
    source: Source,
    model: "Model | PathLike | None" = None,
    catalog: Any = None,
    *,
    prior: float | Literal["auto"] | None = None,
    colour: bool = False,
    no_adapt: bool = False,
    mocks: bool = False,
    match_radius: float = 1.0,
    crossmatch: bool = False,
    report: PathLike | None = None,
    no_clean: bool = False,
    config: Configuration = None,
    jobs: int | None = None,
    dask: str | None = None,
    output: Output = None,
    **reading: Any,
) -> "pd.DataFrame | Catalog | None":
    """Each object's probability of being a quasar, from how it varies in all its bands.

    Parameters
    ----------
    {source}
        The rows of an LSDB catalogue must hold nested light curves.
    model : Model or path, optional
        From `train`. By default the bundled model, which is calibrated to the source if that has
        enough non-variable objects.
    catalog : path or table, optional
        Each `id` with any of `w1`, `w2`, `w3` (Vega), `parallax` (mas), `pmra` and `pmdec`
        (mas/yr), their errors, and its position; see docs/targets.md. `p_qso` then uses them,
        beside `p_variability`, `log_odds_wise` and `log_odds_astrometry`.
    prior : float or "auto", optional
        The share of quasars that `p_qso` assumes, between 0 and 1; by default one half. "auto"
        estimates it from the source, as a blind survey needs.
    colour : bool, default False
        Also use g - r, which rejects young stars.
    no_adapt : bool, default False
        Do not calibrate the bundled model to the source.
    mocks : bool, default False
        Instead of `model`, train one on simulations with the source's times and errors.
    match_radius : float, default 1
        Where the input has positions, ids within this many arcsec are one source; 0 takes each
        id alone.
    crossmatch : bool, default False
        Get that evidence, and `known_as`, from AllWISE, Gaia and Milliquas over the network.
    report : path, optional
        An .html file for a page of the best candidates.
    {no_clean}
    {config}
    {jobs}
    {dask}
    {output}
    {reading}

    Returns
    -------
    pandas.DataFrame, lsdb.Catalog or None
        A row for each `id`: a lazy catalogue if `source` is one, and None with `output`. `p_qso`
        is missing unless `status` is "ok", and `unfamiliar` marks objects unlike the training
        data; docs/find-quasars.md lists the columns. The ids of one source share `source_id` and
        `p_qso`. A DataFrame's `attrs["summary"]` has the number of sources selected, the expected
        purity and the completeness.

    {errors}
    """
    from qsosift.classifier.prediction import classify_stream

    source = source if is_catalog(source) else _inputs(source, reading)
    files = [config, model, catalog, *([] if is_catalog(source) else source)]
    _check_report(report, files)
    choices = _choices(
        settings_from(config, no_clean=no_clean), model, catalog, prior, reading, colour=colour,
        no_adapt=no_adapt, mocks=mocks, match_radius=match_radius, crossmatch=crossmatch,
    )  # fmt: skip
    if dask or is_catalog(source):
        from qsosift.classifier.prediction_lsdb import classify_survey

        with _survey_run(source, reading, dask, jobs, output, by_field=choices.by_field) as run:
            return classify_survey(run, choices, output, report)
    _check_table(output, files)
    summary: dict[str, Any] = {}
    report_errors: list[InputError] = []

    def parts() -> Iterator[pd.DataFrame]:
        curves = _curves(source, reading, positions=True, by_field=choices.by_field)
        try:
            yield from classify_stream(curves, choices, jobs, report, summary)
        except InputError as error:
            if not summary:
                raise
            report_errors.append(error)  # Only the report follows the summary: keep the table.

    table = _deliver(parts(), output)
    for error in report_errors:
        if table is None:
            raise InputError(f"{error}; the table is complete")
        warn(str(error))
    if table is not None:
        table.attrs["summary"] = summary
    return table


@overload
def targets(
    source: Source,
    catalog: Any = None,
    top: int | None = None,
    purity: float | None = None,
    *,
    output: PathLike | TextIO,
    **options: Any,
) -> None: ...
@overload
def targets(
    source: Source,
    catalog: Any = None,
    top: int | None = None,
    purity: float | None = None,
    *,
    output: None = None,
    **options: Any,
) -> pd.DataFrame: ...
@cleaning_up_on_termination()
@with_shared_docs
def targets(
    source: Source,
    catalog: Any = None,
    top: int | None = None,
    purity: float | None = None,
    *,
    min_mag: float | None = None,
    max_mag: float | None = None,
    min_dec: float | None = None,
    max_dec: float | None = None,
    exclude_known: bool = False,
    crossmatch: bool = False,
    model: "Model | PathLike | None" = None,
    prior: float | Literal["auto"] | None = None,
    colour: bool = False,
    no_adapt: bool = False,
    mocks: bool = False,
    match_radius: float = 1.0,
    report: PathLike | None = None,
    no_clean: bool = False,
    config: Configuration = None,
    jobs: int | None = None,
    dask: str | None = None,
    output: Output = None,
    **reading: Any,
) -> pd.DataFrame | None:
    """The sources, likeliest quasar first, with coordinates for an observer.

    Parameters
    ----------
    {source}
    catalog : path or table, optional
        WISE magnitudes, astrometry, positions and `known_as`, as for `classify`.
    top : int, optional
        Keep this many.
    purity : float, optional
        Instead, keep the longest list of at least this expected purity, between 0 and 1. It is
        an error if the source allows no purity to be estimated.
    min_mag, max_mag : float, optional
        First leave out the sources whose `median_mag` is outside this range.
    min_dec, max_dec : float, optional
        Likewise for the declination (degrees).
    exclude_known : bool, default False
        First leave out the sources that have a `known_as`.
    crossmatch, model, prior, colour, no_adapt, mocks, match_radius
        As for `classify`.
    report : path, optional
        An .html file for a page with each target's curves, colours and evidence.
    {no_clean}
    {config}
    {jobs}
    dask : str, optional
        "local" or a scheduler's address, to work through a HATS catalogue on Dask.
    {output}
    {reading}

    Returns
    -------
    pandas.DataFrame or None
        A row for each source, or None with `output`: `rank`, `source_id`, `coordinates`, `ra` and
        `dec` (degrees), `median_mag`, `p_qso`, `known_as`, the evidence, and the `expected_purity`
        of the list down to that row. `attrs["summary"]` is that of `classify`, and its
        `targets` has the list's `count`, `unclassified` and `expected_purity`.

    {errors}
    """
    from qsosift.classifier.prediction import classification
    from qsosift.classifier.targets.cuts import Cuts
    from qsosift.classifier.targets.target_list import deliver_targets

    cuts = Cuts(top, purity, min_mag, max_mag, min_dec, max_dec, exclude_known)
    source = source if is_catalog(source) else _inputs(source, reading)
    files = [config, model, catalog, *([] if is_catalog(source) else source)]
    _check_report(report, files)
    _check_table(output, files)
    choices = _choices(
        settings_from(config, no_clean=no_clean), model, catalog, prior, reading, colour=colour,
        no_adapt=no_adapt, mocks=mocks, match_radius=match_radius, crossmatch=crossmatch,
    )  # fmt: skip
    cuts.check(choices)
    if dask or is_catalog(source):
        from qsosift.classifier.prediction_lsdb import survey_classification
        from qsosift.measure.cluster import cluster

        with (
            _survey_run(source, reading, None, jobs, None, by_field=choices.by_field) as survey,
            cluster(dask, jobs),
            survey_classification(survey, choices) as run,
        ):
            return deliver_targets(run, choices, cuts, output, report)
    curves = _curves(source, reading, positions=True, by_field=choices.by_field)
    with classification(curves, choices, jobs) as run:
        return deliver_targets(run, choices, cuts, output, report)


@cleaning_up_on_termination()
@with_shared_docs
def timescale(
    source: Source,
    catalog: Any,
    *,
    main_band: str | None = None,
    figure: PathLike | None = None,
    no_clean: bool = False,
    config: Configuration = None,
    jobs: int | None = None,
    output: Output = None,
    **reading: Any,
) -> dict[str, Any]:
    """Test whether the falling branch of the quasars' wavelet variance is noise.

    Parameters
    ----------
    {source}
    catalog : path or table
        Each `id` with its `class`, qso or control, and any `redshift` and `subclass`. Scales are
        in the rest frame if 80% of the quasars have redshifts.
    main_band : str, optional
        The band to test: by default r, then g, if well sampled, and else the best sampled.
    figure : path, optional
        Also draw the evidence, as .png, .pdf, .svg or .jpg.
    {no_clean}
    {config}
    {jobs}
    output : path or text stream, optional
        Also write the result as JSON.
    {reading}

    Returns
    -------
    dict
        The result of the test that docs/timescale.md explains. A sample with too few quasars has
        no measurements or curves.

        `verdict`, `reasons`, `would_settle_it`
            "noise", "intrinsic" or "cannot tell"; why; and for the last, what is missing.
        `frame`, `band`, `second_band`, `sample`
            What was tested, and the counts of objects.
        `measurements`
            Each share's `value`, `low`, `high` and `error`, and its `branch` and `unexplained`
            variance (mag^2).
        `unexplained`, `threshold`
            The deciding share, and `by` which measurement; the share that divides the verdicts.
        `scatter_over_quoted`
            The median scatter within nights over the quoted errors, without the spikes; None for
            a class whose nights do not measure it.
        `sensitivity`
            The `published_rms` (mag) and `published_share` of the paper's process; the `power` to
            call it intrinsic, given controls or a second band; and the `weakest_rms` (mag) that is
            detected 90% of the time.
        `mean_curves`
            The figure's curves (days, mag^2/day), with the deciding measurement's noise.
        `turning_points`
            Of the median curve, `cleaned` as in the paper and `uncleaned`.
        `subclasses`
            The same keys for each subclass.

    {errors}
    """
    from qsosift.io.catalog import match_catalog, read_catalog
    from qsosift.io.figure_style import check_figure_path, save, styled
    from qsosift.population.timescale.analysis import analyse_curves
    from qsosift.population.timescale.figure import timescale_figure

    source, settings = _inputs(source, reading), settings_from(config, no_clean=no_clean)
    if figure is not None:
        check_figure_path(figure)
    check_files([figure, output], [*source, catalog, config])
    listed = read_catalog(catalog, reading_from(reading))
    curves = match_catalog(_curves(source, reading), listed)
    result = as_plain(analyse_curves(curves, listed, settings, jobs, main_band))
    if output is not None:
        write_json(output, result)
    if figure is not None and "mean_curves" not in result:
        warn(f"{figure} was not written: there is nothing to draw")
    elif figure is not None:
        with styled(settings.plots):
            save(timescale_figure({"": result} | result["subclasses"]), figure)
    return result


@overload
def fetch(positions: Any, archive: Any, *, output: PathLike | TextIO, **options: Any) -> None: ...
@overload
def fetch(positions: Any, archive: Any, *, output: None = None, **options: Any) -> pd.DataFrame: ...
@cleaning_up_on_termination()
@with_shared_docs
def fetch(
    positions: Any,
    archive: "PathLike | Catalog",
    *,
    radius: float | None = None,
    config: Configuration = None,
    output: Output = None,
    **reading: Any,
) -> pd.DataFrame | None:
    """The light curves at given positions, in all bands, under the user's ids.

    Parameters
    ----------
    positions : path or table
        A catalogue with `id`, `ra` and `dec`, in degrees or sexagesimal.
    archive : str, path or lsdb.Catalog
        "ztf", "crts", "macho" or "stripe82"; the HATS catalogue "ztf_dr24" or "gaia_dr3"; or
        another, as a folder, an address or an LSDB catalogue, which `reading` then describes.
    radius : float, optional
        How near a source must lie (arcsec); by default 1.5, and 3 for "crts".
    {config}
    {output}
        Beside a file, NAME.outcomes.csv lists each position's outcome. If any position failed,
        InputError is raised once both are written.
    {reading}

    Returns
    -------
    pandas.DataFrame or None
        A row for each valid measurement, or None with `output`: `id`, `time` (days), `mag`,
        `mag_err` (mag), `band`, the given `ra` and `dec` (degrees), and `field`, which tells an
        object's fields and instruments apart. `attrs["outcomes"]` maps every id to "found",
        "no_match", "not_covered" or "failed", and `attrs["reasons"]` says why. Positions without
        a curve are also warned of.

    {errors}
    """
    from qsosift.io.archives.fetch import fetch_table

    return fetch_table(positions, archive, radius, config, reading_from(reading), output)


@cleaning_up_on_termination()
@with_shared_docs
def fit_population(
    source: Source,
    catalog: Any,
    against: str | Sequence[str] = (),
    periods: str | Sequence[float] | None = None,
    *,
    main_band: str | None = None,
    figure: PathLike | None = None,
    no_clean: bool = False,
    config: Configuration = None,
    jobs: int | None = None,
    output: Output = None,
    **reading: Any,
) -> dict[str, Any]:
    """The CAR(1) law of a sample of quasars, and their mean power spectrum, in the rest frame.

    Parameters
    ----------
    {source}
    catalog : path or table
        Each `id` with its `redshift`. If any has the `class` qso, only those are used.
    against : str or sequence of str, optional
        Numeric columns of the catalogue, for the law's slopes. Rest wavelength is added where
        there are several bands.
    periods : sequence of float, default (10, 30, 90, 250, 700)
        The edges of the spectrum's ranges, in rest-frame days.
    main_band : str, optional
        The spectrum's band: by default r, then g, if well sampled, and else the best sampled.
    figure : path, optional
        Also draw the result, as .png, .pdf, .svg or .jpg.
    {no_clean}
    {config}
    {jobs}
    output : path or text stream, optional
        Also write the result as JSON.
    {reading}

    Returns
    -------
    dict
        The fit that docs/population.md explains. What the sample cannot measure is None, and
        `warnings` says why.

        `car1`
            `log_sigma2` and `log_tau` (log10 of mag^2/day and of days) each have an `intercept` at
            the `medians`, `slopes` by column and an intrinsic `scatter`, all as `value` and
            `error`. Several bands add the slope `log_rest_wavelength` (log10 of Angstrom). Beside
            them are the `quasars` and `bands` used, each column's central 98% in `ranges`, and
            the `scatter_correlation`.
        `power_spectrum`, `power_spectrum_covariance`
            For each range from `period_low` to `period_high` (days), the mean `variance` (mag^2),
            its `variance_err`, and the `car1_variance` that the fitted law would give; and the
            covariance between the ranges.
        `cross_spectrum`
            The same for `band` with `second_band`. It needs no model of the noise, and is higher
            if the second band is bluer.
        `noise`
            By band, a night's variance as `variance_factor` times the quoted one plus a `constant`
            (mag^2), and `variance_over_quoted` at the median error.
        `structure_function`, `wavelet_variance`
            The means by octave that the figure draws.
        `sample`
            The quasars `listed`, `without_redshift`, `not_measured` by reason, `measured`, and
            `by_band`.

    {errors}
    """
    from qsosift.io.catalog import read_catalog
    from qsosift.population.variability.command import fit_and_write

    source, settings = _inputs(source, reading), settings_from(config, no_clean=no_clean)
    check_files([figure, output], [*source, catalog, config])
    columns = [against] if isinstance(against, str) else list(dict.fromkeys(against or ()))
    return fit_and_write(
        _curves(source, reading),
        read_catalog(catalog, reading_from(reading), numbers=columns),
        settings,
        against=columns,
        periods=periods,
        band=main_band,
        jobs=jobs,
        figure=figure,
        output=output,
    )


def _inputs(source: Source, reading: dict[str, Any]) -> list[Any]:
    def is_input(one: Any) -> bool:
        return _is_path(one) or is_catalog(one) or is_frame(one)

    if isinstance(source, dict):
        return [pd.DataFrame(source)]
    inputs = list(source) if isinstance(source, Iterable) and not is_input(source) else [source]
    for one in inputs or [source]:
        if not is_input(one):
            raise InputError(
                f"a source is a path, a DataFrame, an astropy or Arrow table, an LSDB catalogue, "
                f"or a list of them, not {type(one).__name__ if inputs else 'an empty list'}"
            )
    return [
        with_original_names(one, reading_from(reading)) if is_catalog(one) else one
        for one in inputs
    ]


def _is_path(given: Any) -> bool:
    return isinstance(given, str | os.PathLike)


def _curves(
    inputs: list[Any], reading: dict[str, Any], account: Account | None = None, **extras: bool
) -> Iterator[RawCurve]:
    return read_curves(inputs, reading_from(reading), all_bands=True, account=account, **extras)


def _survey_run(
    source: Source,
    reading: dict[str, Any],
    dask: str | None,
    jobs: int | None,
    output: Output,
    *,
    by_field: bool = False,
) -> AbstractContextManager["SurveyRun"]:
    from qsosift.measure.distributed import survey_run

    given = source if is_catalog(source) else _inputs(source, reading)
    return survey_run(given, reading_from(reading), dask, jobs, output, by_field=by_field)


def _choices(
    settings: "Config", model: Any, catalog: Any, prior: Any, reading: dict[str, Any], **flags: Any
) -> "Choices":
    from qsosift.classifier.prediction import Choices, prior_from
    from qsosift.io.catalog_evidence import read_evidence

    model = load_model(model) if isinstance(model, str | os.PathLike) else model
    listed = None if catalog is None else read_evidence(catalog, reading_from(reading))
    return Choices(settings, model, prior_from(prior), catalog=listed, **flags)


def _check_report(report: PathLike | None, inputs: list[Any]) -> None:
    if report is not None and not str(report).lower().endswith((".html", ".htm")):
        raise InputError(f"{report}: the report's name must end in .html")
    check_files([report], inputs)


def _check_table(output: Output, source: Source, *other_inputs: Any) -> None:
    if isinstance(output, str | os.PathLike):
        check_output(output)
        check_files([output], [*source, *other_inputs])


def _deliver(parts: Iterable[pd.DataFrame], output: Output) -> Any:
    if output is None:
        return pd.concat(parts, ignore_index=True)
    write_table(parts, output)
    return None
