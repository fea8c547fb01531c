"""The stages' environments follow envs/pins.txt, and that follows pyproject.toml."""

import tomllib

import pytest
from packaging.requirements import Requirement

from tests.deployment.pins import ENVS, STAGES, packages, pinned_text, pins, pypi_name


@pytest.mark.parametrize("stage", STAGES, ids=lambda path: path.stem)
def test_an_environment_has_the_pinned_versions(stage):
    assert "python" in packages(stage)
    assert stage.read_text() == pinned_text(stage), "run `make envs`"


def test_every_pin_is_used_and_no_two_environments_are_alike():
    environments = {frozenset(packages(stage)) for stage in STAGES}
    assert set().union(*environments) == set(pins())
    assert len(environments) == len(STAGES)


def test_the_pins_are_supported_versions():
    project = tomllib.loads((ENVS.parent / "pyproject.toml").read_text())["project"]
    required = map(Requirement, [*project["dependencies"], f"python{project['requires-python']}"])
    supported = {each.name: each.specifier for each in required}
    assert not [name for name, pin in pins().items() if pin not in supported[pypi_name(name)]]
