"""The libraries that a file of envs/ pins."""

import yaml


def pip_pins(path):
    *from_conda, from_pip = yaml.safe_load(path.read_text())["dependencies"]
    assert from_conda == ["python=3.11", "pip"]
    return from_pip["pip"]
