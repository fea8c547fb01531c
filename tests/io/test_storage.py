from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from qsosift import InputError
from qsosift.io.storage import FORMAT_VERSION, concatenate_parquet, read_parquet, write_parquet


def test_parquet_carries_its_format_version(tmp_path):
    write_parquet(tmp_path / "a.parquet", pd.DataFrame({"id": ["007"]}))
    stored = pq.read_schema(tmp_path / "a.parquet").metadata[b"qsosift.format_version"]
    assert int(stored) == FORMAT_VERSION


def test_a_newer_format_is_refused(tmp_path):
    table = pa.table({"id": ["a"]}, metadata={"qsosift.format_version": str(FORMAT_VERSION + 1)})
    pq.write_table(table, tmp_path / "a.parquet")
    with pytest.raises(InputError, match="needs a newer qsosift"):
        read_parquet(tmp_path / "a.parquet")


def test_a_stored_table_of_format_1_still_opens():
    features = read_parquet(Path(__file__).parents[1] / "stored" / "simulated_features_v1.parquet")
    assert features["id"].tolist() == ["007", "empty"]
    assert features["status"].tolist() == ["ok", "empty"]
    assert features["n_obs"].tolist() == [80, 0]
    assert features["car1_tau"].notna().tolist() == [True, False]


def test_concatenation_sorts_by_id_and_adds_constants(tmp_path):
    parts = [tmp_path / "0.parquet", tmp_path / "1.parquet"]
    write_parquet(parts[0], pd.DataFrame({"id": ["b", "b"], "level": [1, 2]}))
    write_parquet(parts[1], pd.DataFrame({"id": ["a"], "level": [1]}))
    concatenate_parquet(parts, tmp_path / "all.parquet", data="simulated")
    rows = read_parquet(tmp_path / "all.parquet").to_numpy().tolist()
    assert rows == [["a", 1, "simulated"], ["b", 1, "simulated"], ["b", 2, "simulated"]]
