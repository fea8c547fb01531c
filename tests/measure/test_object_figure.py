import pytest

from qsosift.curves.raw import RawCurve
from qsosift.estimators.car1 import best_car1
from qsosift.io.figure_style import styled
from qsosift.measure.object_figure import one_object
from qsosift.settings.options import settings_from
from tests.samples import walk


def test_six_bands_have_residuals_and_legends_that_cover_nothing():
    settings = settings_from(None, no_clean=True, jitter=True)
    curves = [walk(seed) for seed in range(6)]
    bands = [
        RawCurve("a", one.time, one.mag, one.mag_err / 2, band=band)
        for one, band in zip(curves, "ugrizy", strict=True)
    ]
    with styled(settings.plots):
        figure = one_object(bands, settings)
        figure.draw_without_rendering()
        boxes = [ax.get_legend().get_window_extent() for ax in figure.axes if ax.get_legend()]
    for box in boxes:
        assert figure.bbox.contains(*box.min)
        assert figure.bbox.contains(*box.max)
        assert box.count_overlaps([*boxes, *(ax.bbox for ax in figure.axes)]) == 1
    (residuals,) = (ax for ax in figure.axes if ax.get_label() == "residuals")
    expected = best_car1(bands[0].screened(), settings.fit.car1).innovations
    assert residuals.lines[0].get_ydata() == pytest.approx(expected)
