"""The examples that a model is trained on: real objects, augmented copies and mocks."""
