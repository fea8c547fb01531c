import json
import math

import numpy as np
import pytest

from qsosift.io.files import atomic_path, write_json


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "table.csv"
    target.write_text("old")
    with pytest.raises(RuntimeError), atomic_path(target) as scratch:
        scratch.write_text("half")
        raise RuntimeError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_json_is_strict(tmp_path):
    write_json(tmp_path / "a.json", {"x": np.array([1.5, math.nan]), 3: np.int64(2)})
    assert json.loads((tmp_path / "a.json").read_text()) == {"x": [1.5, None], "3": 2}
