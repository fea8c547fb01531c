# The calibrated selector.
