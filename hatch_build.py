"""Puts the workflow into the wheel, as qsosift/bundled/, where `qsosift run` finds it."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

WORKFLOW = ("Snakefile", "config.yaml", "rules", "envs", "profiles", "scripts/*.py")


class BundleWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        for pattern in WORKFLOW:
            for path in Path(self.root).glob(pattern):
                target = Path("qsosift", "bundled", path.relative_to(self.root))
                build_data["force_include"][str(path)] = target.as_posix()
