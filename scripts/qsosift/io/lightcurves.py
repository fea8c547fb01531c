"""Users' light curves, from files or from tables in memory, as a stream of objects."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

from qsosift.curves import times
from qsosift.curves.copies import may_have_copies, unify_copies
from qsosift.curves.exposures import without_copies
from qsosift.curves.fields import largest_offset, split_by_field
from qsosift.curves.raw import RawCurve, batched_by_epochs
from qsosift.errors import InputError
from qsosift.io.account import INVALID, Account, LayoutSummary
from qsosift.io.assembly import Assembler
from qsosift.io.chunks import read_chunk
from qsosift.io.files import is_address
from qsosift.io.formats.detection import open_table
from qsosift.io.formats.frames import is_frame, open_frame
from qsosift.io.formats.nesting import Nesting
from qsosift.io.formats.parquet import ParquetTable
from qsosift.io.formats.sources import Source, input_files, sources
from qsosift.io.formats.table import Table, column_key
from qsosift.io.formats.text import EmptyFileError
from qsosift.io.grouping import MAX_EPOCHS, Grouper, Rows
from qsosift.io.hats_sources import catalog_parts, is_catalog
from qsosift.io.notices import ChoiceNeededError, Notices, collected_notices, quoted
from qsosift.io.surveys import known
from qsosift.io.surveys.checks.partitions import UnusedPartitions
from qsosift.io.surveys.common.bands import BandChoice
from qsosift.io.surveys.common.columns import COLUMN_OPTIONS
from qsosift.io.surveys.common.layout import Layout
from qsosift.io.surveys.common.photometry import Photometry
from qsosift.io.surveys.common.product import GENERIC
from qsosift.settings.reading import DEFAULT_READ_OPTIONS, ReadOptions, option_hint

__all__ = ["check_inputs", "input_files", "read_curves"]

_CHECKED_FILES = 30
_ONE_OBJECT_BYTES = 2**19
_CHUNK_COLUMNS = ["id", "problem", "time", "mag", "mag_err"]
# The options that apply only to some inputs. The others always do, or are refused.
_CONDITIONAL_OPTIONS = (
    "nested_column", "zero_point", "zero_point_column", "constant_error", "time_unit", "date_order",
    "encoding", "delimiter", "decimal", "catalina_sources", "catflags_mask", "photflag_mask",
)  # fmt: skip
logger = logging.getLogger(__name__)


def read_curves(
    paths: Sequence[Any],
    options: ReadOptions = DEFAULT_READ_OPTIONS,
    *,
    all_bands: bool = False,
    account: Account | None = None,
    is_part: bool = False,
    positions: bool = False,
    by_field: bool = False,
) -> Iterator[RawCurve]:
    """Every object in these files, folders, archives and tables, in order of first appearance.

    With `all_bands` an object has a curve for each band; otherwise several bands are refused
    unless `options` picks one. Missing values are NaN. An object that cannot be read has a
    `problem`; an input that is unusable as a whole raises InputError. All input is read before
    the first object comes out, with rows beyond a fixed budget waiting in a temporary file.
    If it `is_part` of a larger input, it may lack the chosen band, and is not summed up.
    With `positions`, a curve has its object's, if the input gives one. If read `by_field`, a band
    has a curve for each field and instrument.
    """
    account = account or Account()
    with collected_notices() as notices, closing(Grouper()) as grouper:
        reading = _Reading(
            options,
            notices,
            grouper,
            account,
            all_bands=all_bands,
            is_part=is_part,
            positions=positions,
            by_field=by_field,
        )
        reading.take_all(_inputs(paths))
        if not is_part:
            reading.bands.confirm_found()
        reading.mention_idle_options()
        yield from reading.curves()
        if not account.objects:
            named = (
                f"the {type(p).__name__}" if is_frame(p) or is_catalog(p) else str(p) for p in paths
            )
            raise InputError(f"{', '.join(named)}: found no rows of light curves")
    if not is_part:
        logger.info("%s", account.line)


def check_inputs(paths: Sequence[Any], options: ReadOptions = DEFAULT_READ_OPTIONS) -> None:
    """Raise InputError for a missing file, or for a fault in the first rows of the first files."""
    with closing(Grouper()) as grouper:
        reading = _Reading(options, Notices(silent=True), grouper, Account(), most_batches=2)
        reading.take_all(islice(_inputs(paths), _CHECKED_FILES))


def _inputs(paths: Sequence[Any]) -> Iterator[Any]:
    catalogs = [path for path in paths if is_address(path) or is_catalog(path)]
    others = [path for path in paths if not (is_address(path) or is_catalog(path))]
    files = input_files([path for path in others if not is_frame(path)])
    return chain(sources(files), filter(is_frame, others), *map(catalog_parts, catalogs))


class _Reading:
    """One pass over the input, and what has to be remembered from file to file."""

    def __init__(
        self,
        options: ReadOptions,
        notices: Notices,
        grouper: Grouper,
        account: Account,
        *,
        all_bands: bool = False,
        is_part: bool = False,
        positions: bool = False,
        by_field: bool = False,
        most_batches: int | None = None,
    ) -> None:
        self.bands = BandChoice(options.band, all_bands=all_bands)
        self._assembler = Assembler(self.bands, notices)
        self._is_part = is_part
        self._is_by_field = by_field
        self._reader = partial(Photometry, positions=positions, by_field=by_field)
        self._options = options
        self._notices = notices
        self._grouper = grouper
        self._account = account
        self._most_batches = most_batches
        self._chosen_keys = {column_key(getattr(options, name) or "") for name in COLUMN_OPTIONS}
        # The file or Catalina source of each object that is not named by an id column.
        self._origins: dict[str, str] = {}
        self._partitions = UnusedPartitions()
        self._failures: list[tuple[str, InputError]] = []
        self._one_object_files = self._long_tables = self._frames = 0
        self._has_jd = self._has_mjd = False

    def take_all(self, inputs: Iterable[Any]) -> None:
        for one in inputs:
            if isinstance(one, Source):
                self._take_file(one)
            else:
                self._take_frame(one)
        # A bad file among files of one object each loses one object; otherwise it may lose many.
        if self._failures and self._one_object_files <= self._long_tables:
            raise self._failures[0][1]
        for stem, error in self._failures:
            self._notices.warn("unreadable files", f"{error}; object {quoted(stem)} has no rows")

    def mention_idle_options(self) -> None:
        given = self._options.model_dump(exclude_defaults=True)
        for name in _CONDITIONAL_OPTIONS:
            if name in given and name not in self._notices.options_used:
                self._notices.warn(name, f"{option_hint(name)} has no effect on these light curves")

    def curves(self) -> Iterator[RawCurve]:
        single_rows, names = 0, self._assembler.plain_names()
        self._grouper.rename_bands(names or {})
        parts = self._grouper.objects(by_band=self._assembler.needs_parts)
        for batch in batched_by_epochs(parts):
            single_rows += sum(sum(len(raw.time) for raw in bands) == 1 for bands in batch)
            objects = self._checked(batch if names else map(self._assembler.curves, batch))
            self._account.add_objects(objects)
            for bands, curves in zip(batch, objects, strict=True):
                joined = (
                    curves if self._is_by_field else list(map(self._with_fields_joined, curves))
                )
                yield from _by_field(joined, bands[0].position)
        self._account.dropped.update(self._assembler.dropped)
        self._assembler.report()
        if single_rows == self._account.objects > 1:
            self._notices.warn(
                "identifiers",
                "every object has a single row; if the id column only numbers the rows, give "
                f"another column or 'none' to {option_hint('id_column')}",
            )

    def _take_file(self, source: Source) -> None:
        is_long_table = False
        try:
            opened = partial(open_table, source, self._is_known, notices=self._notices)
            table = opened(self._options)
            if table.columns[:5] == _CHUNK_COLUMNS and _holds_arrays(table):
                is_long_table = True
                self._take_chunk(source)
                return
            for photometry in self._photometries(table, opened, source.stem, source):
                is_long_table = _may_hold_several_objects(source, photometry.layout)
                self._partitions.observe(source, photometry.layout)
                self._take_rows(source.stem, source.origin, photometry)
        except InputError as error:
            if is_long_table or isinstance(error, ChoiceNeededError):
                raise
            self._claim(source.stem, source.origin)
            is_empty = isinstance(error, EmptyFileError)
            self._grouper.add_problem(source.stem, "empty_file" if is_empty else "unreadable_file")
            self._failures.append((source.stem, error.with_traceback(None)))

    def _take_frame(self, content: Any) -> None:
        self._frames += 1
        stem = "object" if self._frames == 1 else f"object_{self._frames}"

        def opened(options: ReadOptions) -> Table:
            nesting = Nesting(self._is_known, options.nested_column, self._notices)
            return open_frame(content, nesting)

        table = opened(self._options)
        for photometry in self._photometries(table, opened, stem, None):
            self._take_rows(stem, table.name, photometry)

    def _photometries(
        self, table: Table, opened: Callable[[ReadOptions], Table], stem: str, source: Source | None
    ) -> list[Photometry]:
        """The table's own; beside forced photometry also the detections, for objects without it."""
        # A part may have lost the columns of the detections that show them to be differences.
        if not table.nested.detections or self._is_part:
            return self._photometry(table, stem, source)
        chosen = self._options.model_copy(update={"nested_column": table.nested.detections})
        found: list[Photometry] = []
        errors: dict[str, InputError] = {}
        for one in (table, opened(chosen)):
            try:
                found += self._photometry(one, stem, source)
            except InputError as error:
                errors[one.nested.name] = error
        if not found and errors:
            raise next(iter(errors.values()))
        for name, failure in errors.items():
            message = f"{failure}. So {quoted(name)} was passed over"
            self._notices.warn("nested tables", message)
        if len(found) == 2 and not all(photometry.layout.kind for photometry in found):
            self._notices.warn(
                "nested tables",
                f"{table.name}: read the forced photometry {quoted(table.nested.name)} and not "
                f"{quoted(table.nested.detections)}; choose with {option_hint('nested_column')}",
            )
            return found[:1]
        return found

    def _photometry(self, table: Table, stem: str, source: Source | None) -> list[Photometry]:
        """Empty for a table that holds no light curves."""
        product, *others = known.candidates(table, self._options) or [GENERIC]
        if product.has_no_curves:
            self._notices.warn("other tables", f"{table.name}: passed over {product.name}")
            return []
        table = product.completed(table, source) if product.completed else table
        try:
            photometry = self._reader(
                table, stem, self._options, self.bands, self._notices, product
            )
        except InputError:
            if table.is_text and not table.sample and next(table.batches([0]), None) is None:
                message = f"{table.name}: the file has no rows of data, only a title or a header"
                raise InputError(message) from None
            raise
        photometry.also_fit = [other.name for other in others if not other.has_no_curves]
        return [photometry]

    def _take_rows(self, stem: str, origin: str, photometry: Photometry) -> None:
        layout = photometry.layout
        ids: set[str] = set()
        for rows in islice(photometry.rows(), self._most_batches):
            self._add(rows, layout.kind)
            ids.update(rows.ids[:2].to_pylist())  # Enough to tell none, one and several apart.
        claimed = set()  # A star's best source comes before those of its other fields.
        for (query, source_id), name in photometry.catalina_names.items():
            if (query, name) not in claimed:
                self._claim(name, f"Catalina source {source_id}")
                claimed.add((query, name))
        for name, problem in photometry.validator.unusable.items():
            self._grouper.add_problem(name, problem)
        if layout.id:
            self._partitions.observe_bands(origin, photometry.validator.lone_bands)
        if not layout.id or (layout.catalina and layout.catalina.query is None and not ids):
            self._claim(stem, origin)
            if not ids:
                self._grouper.add_problem(stem, "empty_file")
        if not ids and not layout.columns.table.nested.detections:
            self._notices.warn("empty files", f"{origin}: the table has no rows")
        self._one_object_files += len(ids) == 1 or not layout.id
        self._long_tables += len(ids) > 1
        self._account.layouts[LayoutSummary.of(layout, photometry.also_fit)] += 1
        self._account.dropped.update(photometry.skipped + photometry.voided)
        self._account.dropped[INVALID] -= photometry.voided.total()

    def _take_chunk(self, source: Source) -> None:
        self._long_tables += 1
        for curve in read_chunk(source.whole()):  # type: ignore[arg-type]
            label = self.bands.label(curve.band)
            is_wanted = not label or self.bands.wanted([label], source.name)
            self._add(Rows.of(replace(curve, band=label) if is_wanted else RawCurve(curve.id)))
            if curve.problem:
                self._grouper.add_problem(curve.id, curve.problem)

    def _add(self, rows: Rows, kind: str = "") -> None:
        self._has_jd = self._has_jd or times.has_jd(rows.values[:, 0])
        self._has_mjd = self._has_mjd or times.has_mjd(rows.values[:, 0])
        self._grouper.add(self._assembler.labelled(rows, kind))

    def _claim(self, name: str, origin: str) -> None:
        """Refuse one name from two origins, such as two files called alike."""
        if (earlier := self._origins.setdefault(name, origin)) != origin:
            raise ChoiceNeededError(
                f"{earlier} and {origin} would both be the object {quoted(name)}; "
                "rename one, or read them in separate runs"
            )

    def _is_known(self, key: str) -> bool:
        return known.is_known(key) or (key in self._chosen_keys and key != "" and not key.isdigit())

    def _with_fields_joined(self, curve: RawCurve) -> RawCurve:
        if curve.fields is None:
            return curve
        if len(fields := split_by_field(curve)) > 1 and (offset := largest_offset(fields)):
            self._notices.warn(
                "offsets between fields",
                f"object {quoted(curve.id)} has fields or instruments that differ by "
                f"{offset:.2f} mag in one band; fitted as one curve, that passes for fast "
                "variability, so keep one of them or give each an id of its own",
            )
        return replace(curve, fields=None)

    def _checked(self, objects: Iterable[list[RawCurve]]) -> list[list[RawCurve]]:
        finished = [list(map(self._finished, curves)) for curves in objects]
        is_suspect = iter(may_have_copies(list(chain(*finished))).tolist())
        return [
            [self._unified(curve) if next(is_suspect) else curve for curve in curves]
            for curves in finished
        ]

    def _finished(self, curve: RawCurve) -> RawCurve:
        if len(curve.time) and not (self._has_jd and self._has_mjd):
            return curve
        time, name = curve.time, f"object {quoted(curve.id)}"
        if curve.problem == "too_many_epochs":
            self._notices.warn("long curves", f"{name} has over {MAX_EPOCHS:,} rows")
        elif not len(time) and not curve.problem and self.bands.chosen:
            message = f"{name} has no rows in band {quoted(self.bands.chosen)}"
            self._notices.warn("objects without the band", message)
            return replace(curve, problem="no_rows_in_band")
        elif self._has_jd and self._has_mjd and times.has_jd(time) and times.has_mjd(time):
            message = f"{name} mixes JD with MJD; its JD times became MJD"
            self._notices.warn("mixed time systems", message)
            return replace(curve, time=times.as_mjd(time))
        return curve

    def _unified(self, curve: RawCurve) -> RawCurve:
        curve, copies = unify_copies(curve)
        if copies:
            name = f"object {quoted(curve.id)}"
            message = f"{name} has {copies:,} epochs twice, rounded differently; each counts once"
            self._notices.warn("rounded copies", message)
        return curve


def _by_field(curves: list[RawCurve], position: tuple[float, float] | None) -> list[RawCurve]:
    """Each with the object's position."""
    if position:
        curves = [raw if raw.position else replace(raw, position=position) for raw in curves]
    if all(raw.fields is None for raw in curves):
        return curves
    return [part for raw in curves for part in without_copies(split_by_field(raw))]


def _holds_arrays(table: Table) -> bool:
    return isinstance(table, ParquetTable) and table.schema.field("time").type.num_fields == 1


def _may_hold_several_objects(source: Source, layout: Layout) -> bool:
    """A file with an id column counts as one object's only if it is small and starts with one."""
    if not layout.id:
        return False
    first_ids = {row[layout.id[-1]] for row in layout.columns.table.sample}
    return len(first_ids) != 1 or source.packed_size > _ONE_OBJECT_BYTES
