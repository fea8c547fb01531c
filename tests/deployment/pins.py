"""`make envs`: give each package in envs/*.yaml the version that envs/pins.txt has for it."""

import re
from pathlib import Path

import yaml

ENVS = Path(__file__).parents[2] / "envs"
STAGES = sorted(ENVS.glob("*.yaml"))
RULE = re.compile(r'"\.\./envs/(\w+)\.yaml".*?"\.\./scripts/(\w+\.py)"', re.DOTALL)
ENVIRONMENT_OF = {
    script: name
    for path in ENVS.parent.glob("rules/*.smk")
    for name, script in RULE.findall(path.read_text())
}
HEADER = """\
# The versions come from pins.txt: edit that, and run `make envs`.
channels:
  - conda-forge
dependencies:
"""


def pins():
    lines = (ENVS / "pins.txt").read_text().splitlines()
    return dict(line.split("=") for line in lines if line and not line.startswith("#"))


def packages(stage):
    return sorted(spec.split("=")[0] for spec in yaml.safe_load(stage.read_text())["dependencies"])


def pinned_text(stage):
    return HEADER + "".join(f"  - {name}={pins()[name]}\n" for name in packages(stage))


def pypi_name(package):
    """On conda-forge, `-base` is the package without its optional dependencies."""
    return package.removesuffix("-base")


if __name__ == "__main__":
    for stage in STAGES:
        stage.write_text(pinned_text(stage))
