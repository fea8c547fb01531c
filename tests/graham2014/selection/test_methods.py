import pandas as pd
import pytest

from qsosift.graham2014.selection.methods import with_fitted_classes


@pytest.mark.parametrize("as_in_pandas_3", [False, True])
@pytest.mark.parametrize(("listed", "expected"), [(1, ["qso", ""]), (0, ["", ""])])
def test_an_object_without_a_fitted_class_has_no_verdict(as_in_pandas_3, listed, expected):
    with pd.option_context("future.infer_string", as_in_pandas_3):
        fitted = pd.DataFrame({"id": ["a"], "bb11_class": ["qso"]})[:listed]
        found = with_fitted_classes(pd.DataFrame({"id": ["a", "b"]}), fitted)
    assert found["bb11_fitted_class"].tolist() == expected
