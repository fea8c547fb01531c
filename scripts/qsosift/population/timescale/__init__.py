"""The timescale test: is the falling branch of the quasars' wavelet variance noise, or intrinsic?

`analysis` runs the steps in this order:

    sample_selection      the quasars, controls and bands to use
    object_measurements   each object's night-to-night variance, from its `structure_function`
    noise_budget          the share of the branch that each measurement of the noise leaves
    verdict               noise, intrinsic or cannot tell, and the test's power
    mean_curves, figure   the observed curve beside the measured noise

`null_mocks` makes light curves without the effect, for the same analysis.
"""
