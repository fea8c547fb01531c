"""The products, figures and tables of the test of the timescale against noise."""

from qsosift.report.item import figure, table

PRODUCTS = {"noise": "work/{survey}/noise.json"}

# fmt: off
FIGURES = (
    figure(None, "noise:timescale_or_noise", "5.1", "noise; noise",
           "Is the timescale in the quasars, or in the noise? A row for each survey. Mocks have "
           "each quasar's own times, CAR(1) fit and fitted errors; the break is injected into the "
           "paper's CAR(1) model. From the left: median wavelet variance, with triangles at the "
           "turning points; its mean less the fitted noise, with 68% bands, on an axis that is "
           "linear near zero, from curves that have lost only their spikes; the turning point "
           "in thirds of the sample by error size, with 68% intervals; and the short-scale power "
           "beyond CAR(1) plus noise, with the test's interval."),
)

TABLES = (
    table(None, "noise:timescale_test", "5.1", "noise;",
          "The test of CAR(1) plus noise. The excess is the natural logarithm of short-scale power "
          "over its expectation, with the test's interval; break excess is what the paper's break "
          "gives. False alarms and power are resampled at each survey's size."),
    table(None, "noise:timescale_mocks", "5.1", "noise;",
          "Rest-frame turning points in days, with 68% intervals, of the quasars and of mocks: the "
          "paper's CAR(1) model or each quasar's own, at several noise levels. Shifts are in "
          "octaves, from the lowest third of a property to the highest. The luminosity slope is in "
          "octaves per magnitude."),
)
# fmt: on
