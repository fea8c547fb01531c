"""The samples of the paper's section 3, or a user's targets, from an archive of cone searches."""

from dataclasses import replace
from functools import partial

import pandas as pd

from qsosift.curves.raw import RawCurve
from qsosift.io.archives import vizier
from qsosift.io.archives.client import Client
from qsosift.io.archives.collect import Outcome, Row, Sample, collect
from qsosift.io.archives.cones import Cone, ConeSearch, count_epochs
from qsosift.io.archives.controls import FieldSources, fields_around, without_field_centres
from qsosift.io.archives.draws import draw
from qsosift.io.archives.sky import SkyIndex
from qsosift.io.catalog_columns import complete_catalog
from qsosift.settings.archives import ArchiveSurvey

_PAPER_SIZES = {"quasars": 7300, "rr_lyrae": 3404, "other_stars": 952, "controls": 7113}


def retrieve(
    search: ConeSearch, survey: ArchiveSurvey, seed: int, targets: pd.DataFrame | None
) -> tuple[pd.DataFrame, list[RawCurve]]:
    """Every target, however short its curve; or else every object tried for the samples."""
    if targets is not None:
        radius = search.client.settings.match_radius_arcsec
        attempt = partial(_curve_of, search, min_epochs=0)
        samples = [Sample("targets", targets, len(targets), radius, attempt)]
    elif search.archive == "macho":
        samples = _magellanic_samples(search, survey, seed)
    else:
        samples = _paper_samples(search, survey, seed)
    rows, curves = collect(search, [sample for sample in samples if sample.size])
    catalog = complete_catalog(pd.DataFrame(rows))
    return (without_field_centres(catalog) if targets is None else catalog), curves


def _paper_samples(search: ConeSearch, survey: ArchiveSurvey, seed: int) -> list[Sample]:
    settings = search.client.settings
    milliquas = vizier.milliquas(search.client)
    quasars = draw(_confirmed_quasars(milliquas, survey.faintest_mag), None, seed)
    stars = draw(_stars(search.client, milliquas), None, seed)
    known = pd.concat([milliquas[["ra", "dec"]], stars[["ra", "dec"]]])
    is_rr_lyrae = stars["subclass"].isin(vizier.RR_LYRAE)
    fields = fields_around(quasars)

    curve_of = partial(_curve_of, search, min_epochs=survey.min_epochs)
    field_source = FieldSources(search, known, survey.min_epochs, seed)
    samples = []
    for name, candidates, radius, attempt in (
        ("quasars", quasars, settings.match_radius_arcsec, curve_of),
        ("rr_lyrae", stars[is_rr_lyrae], settings.match_radius_arcsec, curve_of),
        ("other_stars", stars[~is_rr_lyrae], settings.match_radius_arcsec, curve_of),
        ("controls", fields, settings.field_radius_arcsec, field_source),
    ):
        size = _PAPER_SIZES[name] if getattr(survey, name) is None else getattr(survey, name)
        tried = candidates.head(size * survey.tries_per_object)
        samples.append(Sample(name, tried, size, radius, attempt))
    return samples


def _magellanic_samples(search: ConeSearch, survey: ArchiveSurvey, seed: int) -> list[Sample]:
    quasars = _label(draw(vizier.magellanic_quasars(search.client), None, seed), "qso", "mqs")
    size = len(quasars) if survey.quasars is None else survey.quasars
    tried = quasars.head(size * survey.tries_per_object)
    attempt = partial(_curve_of, search, min_epochs=survey.min_epochs)
    return [Sample("quasars", tried, size, search.client.settings.match_radius_arcsec, attempt)]


def _confirmed_quasars(milliquas: pd.DataFrame, faintest_mag: float) -> pd.DataFrame:
    # Case matters: a lower-case q marks a candidate. A magnitude of 0 is unknown.
    confirmed = milliquas["type"].str.startswith("Q")
    bright = milliquas["mag"].between(0, faintest_mag, inclusive="right")
    return _label(milliquas[confirmed & bright].drop_duplicates("id"), "qso", "milliquas")


def _stars(client: Client, milliquas: pd.DataFrame) -> pd.DataFrame:
    """Drake's variables, without any that Milliquas lists too."""
    stars = vizier.periodic_stars(client)
    doubtful = SkyIndex(milliquas).matches(stars, client.settings.match_radius_arcsec)
    return stars[~doubtful].assign(**{"class": "star"})


def _label(objects: pd.DataFrame, kind: str, subclass: str) -> pd.DataFrame:
    return objects.assign(**{"class": kind, "subclass": subclass})


def _curve_of(search: ConeSearch, row: Row, cone: Cone, min_epochs: int) -> Outcome:
    sources = search.sources(cone)
    if sources is None:
        return row, RawCurve(row["id"], problem="outside_survey")
    curve = search.curve_at(sources, cone)
    if curve is None:
        return row, RawCurve(row["id"], problem="no_match")
    if count_epochs(curve) < min_epochs:
        return row, RawCurve(row["id"], problem="too_few_epochs")
    return row, replace(curve, id=row["id"])
