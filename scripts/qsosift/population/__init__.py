"""Many quasars to one result: median curves, their turning points, and the timescale test."""
