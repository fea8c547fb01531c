# The test of the timescale against noise.
