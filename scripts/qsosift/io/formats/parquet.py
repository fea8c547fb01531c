"""Parquet files, read a batch at a time."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager

import pyarrow as pa
import pyarrow.parquet as pq

from qsosift.errors import InputError
from qsosift.io.formats.astropy_headers import declared_units
from qsosift.io.formats.nesting import Nesting
from qsosift.io.formats.sources import Source
from qsosift.io.formats.typed import TypedTable


class ParquetTable(TypedTable):
    def __init__(self, source: Source, nesting: Nesting | None = None) -> None:
        self.name = source.name
        self.content = source.whole()
        with self._open() as file:
            schema = file.schema_arrow
            self.astropy_header = (schema.metadata or {}).get(b"table_meta_yaml", b"")
            units = declared_units(self.astropy_header.decode())
            super().__init__(source.name, schema, units, nesting)

    def _parts(
        self, sources: Collection[tuple[int, str]], size: int
    ) -> Iterator[Mapping[int, pa.Array]]:
        fields = {position: self.schema[position] for position, _ in sources}
        paths = {
            fields[position].name
            + (f".{child}" if child and pa.types.is_struct(fields[position].type) else "")
            for position, child in sources
        }
        with self._open() as file:
            for part in file.iter_batches(size, columns=sorted(paths), use_threads=False):
                part.validate(full=True)
                yield {position: part[field.name] for position, field in fields.items()}

    @contextmanager
    def _open(self) -> Iterator[pq.ParquetFile]:
        try:
            # Without a buffer size, Arrow loads a whole row group however large it is.
            with pq.ParquetFile(self.content, buffer_size=2**20, pre_buffer=False) as file:
                yield file
        except (OSError, KeyError, UnicodeError, pa.ArrowException) as error:
            raise InputError(f"{self.name}: not a readable Parquet file: {error}") from None
