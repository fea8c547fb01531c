"""A secondary diagnostic of the turning point, with errors fitted to each quasar.

Such a fit absorbs fast intrinsic variability, so the verdict is left to `population.timescale`.

It adds these keys to timescale.json, which the tables timescale_test and timescale_mocks show:

noise_sample
    The `limit` on quasars, and how many were `chosen` and `tested`. All need redshifts.
error_factor
    The factor fitted to nightly means: its median, central 68%, and share at the upper limit.
excess_test, findings
    The excess as a natural logarithm, with `p_value`, `break_excess`, `false_alarm_rate` and
    `power`; and their summary. The rates use one pair of mocks.
curves
    Medians and turning points of the quasars and of mocks.
trends, luminosity_relations
    Turning points in thirds of error, magnitude and redshift, and against luminosity.
noise_subtracted
    Mean curves less the `quoted` or the `fitted` noise, in mag^2/day.

Mocks are named <model>_<errors>. The model is the `paper`'s or each quasar's `own`. The errors are
`noiseless`, `quoted`, `fitted`, or for CRTS `suberlak`: scaled by the factors of Suberlak et al.
2017. For single exposures, `fitted` is the scatter within nights where a quasar has 8 repeats,
and else the fitted factor.
"""
