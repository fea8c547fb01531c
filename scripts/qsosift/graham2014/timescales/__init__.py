"""The paper's turning points by frame and luminosity, and those of its CAR(1) mocks."""
