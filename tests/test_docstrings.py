"""`help` tells a user every parameter, the result and the errors of each public name."""

import inspect
import re
import typing

import pytest

import qsosift
from qsosift.estimators.car1 import Car1Fit, Prediction
from qsosift.estimators.structure_function import StructureFunctionFit
from qsosift.estimators.wavelet import WaveletVariance
from qsosift.settings.reading import ReadOptions

FUNCTIONS = [*filter(inspect.isfunction, (getattr(qsosift, name) for name in qsosift.__all__))]


def section(thing, title):
    """The first line of each entry that has a description."""
    parts = re.split(r"^(.+)\n-{3,}\n", inspect.getdoc(thing), flags=re.MULTILINE)
    text = dict(zip(parts[1::2], parts[2::2], strict=True)).get(title, "")
    return re.findall(r"^(\S.*)\n    \S", text, flags=re.MULTILINE)


def names(thing, title):
    """One entry may describe several, as in "low, high : float"."""
    entries = (line.partition(" : ")[0].lstrip("*") for line in section(thing, title))
    return [name for entry in entries for name in entry.split(", ")]


@pytest.mark.parametrize("function", [*FUNCTIONS, Car1Fit.predict])
def test_every_parameter_the_result_and_the_errors_are_documented(function):
    parameters = [name for name in inspect.signature(function).parameters if name != "self"]
    assert names(function, "Parameters") == parameters
    assert len(section(function, "Returns")) == 1
    assert "InputError" in section(function, "Raises")
    options = list(ReadOptions.model_fields) * ("reading" in parameters)
    assert names(function, "Other Parameters") == options


def test_the_reading_options_show_their_types_and_defaults():
    assert set(section(qsosift.classify, "Other Parameters")) >= {
        "constant_error : float, optional",
        "date_order : {'dmy', 'mdy'}, optional",
        "catflags_mask : int, default 32768",
    }


@pytest.mark.parametrize("result", [Car1Fit, Prediction, StructureFunctionFit, WaveletVariance])
def test_every_field_of_a_result_is_documented(result):
    fields = [name for name in inspect.signature(result).parameters if name != "fitted_to"]
    assert names(result, "Attributes") == fields


@pytest.mark.parametrize("function", [qsosift.features, qsosift.swv, qsosift.classify])
def test_editors_see_every_keyword_of_the_call_that_gives_a_table(function):
    to_a_file, *_, to_a_table = map(inspect.signature, typing.get_overloads(function))
    assert to_a_file.return_annotation is None
    assert set(inspect.signature(function).parameters) - set(to_a_table.parameters) <= {"dask"}
