"""A secondary diagnostic of the turning point, with errors fitted to each quasar.

Such a fit absorbs fast intrinsic variability, so the verdict is left to `population.timescale`.
"""
