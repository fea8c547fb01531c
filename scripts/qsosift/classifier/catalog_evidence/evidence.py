"""The evidence of a run: each id's terms, each source's, and their sum with variability's."""

import hashlib
import logging
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from qsosift.arrays import Floats
from qsosift.classifier.catalog_evidence.astrometry import astrometry_log_odds
from qsosift.classifier.catalog_evidence.vega_check import check_vega
from qsosift.classifier.catalog_evidence.wise import bundled_wise_model
from qsosift.classifier.catalog_evidence.wise_colours import Colours
from qsosift.errors import InputError, warn
from qsosift.io.catalog import no_shared_id
from qsosift.io.catalog_evidence import with_limits
from qsosift.io.notices import counted, examples
from qsosift.settings.archives import ArchiveSettings

TERMS = ["log_odds_wise", "log_odds_astrometry"]
# Columns that come from one row together, where the first is known.
_GROUPS = (
    ["log_odds_wise", "w1_w2", "w2_w3", "wise_limits"],
    ["log_odds_astrometry"],
    ["known_as"],
    ["ra", "dec"],
)
logger = logging.getLogger(__name__)


@dataclass(frozen=True, repr=False)
class Evidence:
    """`rows` is indexed by id, and missing where nothing is known. Earlier rows take precedence."""

    rows: pd.DataFrame
    has_terms: bool  # for any id of the run

    @classmethod
    def of(cls, catalog: pd.DataFrame) -> Self:
        """From `id` and whichever columns of `read_evidence` the table has."""
        model, colours = bundled_wise_model(), Colours.of(catalog)
        rows = catalog.reindex(columns=["id", "known_as", "ra", "dec"]).assign(
            log_odds_wise=model.log_odds(colours) if check_vega(catalog, model) else np.nan,
            w1_w2=colours.w1_w2,
            w2_w3=colours.w2_w3,
            wise_limits=colours.limited_bands,
            log_odds_astrometry=astrometry_log_odds(catalog),
        )
        rows["known_as"] = rows["known_as"].astype(object).where(rows["known_as"] != "")
        return cls(rows.set_index("id").sort_index(), bool(rows[TERMS].notna().any(axis=None)))

    def __repr__(self) -> str:
        """Of the contents, so that a run resumes only with the same evidence."""
        digest = hashlib.sha256(pd.util.hash_pandas_object(self.rows).to_numpy().tobytes())
        return f"Evidence({digest.hexdigest()})"

    def by_source(self, source_ids: pd.Series) -> Self:
        """Under the sources' names. `source_ids` gives the source of each id in its index."""
        rows = self.rows[self.rows.index.isin(source_ids.index)]
        rows = rows.set_axis(source_ids[~source_ids.index.duplicated()][rows.index].array)
        known = (rows.loc[rows[group[0]].notna(), group] for group in _GROUPS)
        return replace(self, rows=pd.concat([k[~k.index.duplicated()] for k in known], axis=1))

    def log_odds(self, sources: list[str]) -> Floats:
        """The sum of each source's terms, after `by_source`."""
        return catalog_odds(self.rows.reindex(sources))

    def added_to_ids(self, table: pd.DataFrame) -> pd.DataFrame:
        """`added_to`, for a table that has all the ids of each of its sources."""
        return self.by_source(table.set_index("id")["source_id"]).added_to(table)

    def added_to(self, table: pd.DataFrame) -> pd.DataFrame:
        """The classifier's rows with the evidence, after `by_source`. What is missing adds 0."""
        own = self.rows.reindex(table["source_id"]).set_axis(table.index)
        terms, p_variability = own[TERMS].astype(float).fillna(0.0), table["p_qso"]
        total = terms.sum(axis=1)
        return table.assign(
            p_qso=p_variability.where(total == 0, expit(logit(p_variability) + total)),
            **{name: table[name].fillna(own[name]) for name in ("ra", "dec")},
            p_variability=p_variability,
            **terms,
            **own[["w1_w2", "w2_w3"]].astype(float),
            **own[["wise_limits", "known_as"]].fillna("").astype(str),
        )


def catalog_odds(rows: pd.DataFrame) -> Floats:
    """The sum of whichever terms each row has."""
    return np.nansum(rows.reindex(columns=TERMS).to_numpy(float), axis=1)


def gather_evidence(
    objects: pd.DataFrame, catalog: pd.DataFrame | None, archives: ArchiveSettings | None
) -> Evidence:
    """For `objects` (id, ra, dec): the user's catalogue, and then any cross-match for its gaps."""
    objects, parts = objects[objects["id"] != ""], []
    if catalog is not None:
        is_listed = objects["id"].isin(catalog["id"])
        if len(objects) and not is_listed.any():
            raise no_shared_id(catalog["id"], objects["id"])
        if unlisted := objects.loc[~is_listed, "id"].tolist():
            warn(
                f"{counted(len(unlisted), 'id')} not in the catalogue: {examples(unlisted)}; "
                "a source needs only one of its ids there"
            )
        catalog = catalog[catalog["id"].isin(objects["id"])]
        parts.append(Evidence.of(catalog).rows)
        objects = pd.concat([objects, catalog[["id", "ra", "dec"]]])
    if archives is not None:
        from qsosift.io.archives.crossmatch import crossmatch_catalogs

        if objects["ra"].isna().all():
            raise InputError(
                "--crossmatch needs positions: give ra and dec with the curves or in --catalog"
            )
        parts.append(Evidence.of(with_limits(crossmatch_catalogs(objects, archives))).rows)
    rows = pd.concat(parts)
    with_colours, with_astrometry = (rows[term].dropna().index.nunique() for term in TERMS)
    logger.info(
        "of %s, %s have WISE colours and %s have astrometry",
        *(counted(objects["id"].nunique(), "id"), f"{with_colours:,}", f"{with_astrometry:,}"),
    )
    return Evidence(rows, with_colours + with_astrometry > 0)
