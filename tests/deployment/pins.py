"""The files of envs/, as pip would spell them."""

import yaml

_PIP_NAMES = {"astropy-base": "astropy", "matplotlib-base": "matplotlib"}


def pip_pins(path):
    pins = dict(line.split("=") for line in yaml.safe_load(path.read_text())["dependencies"])
    assert pins.pop("python") == "3.11"
    return [f"{_PIP_NAMES.get(name, name)}=={version}" for name, version in pins.items()]
