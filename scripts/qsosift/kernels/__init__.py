"""Compiled inner loops. They trust their input: call them through `qsosift.estimators`."""
