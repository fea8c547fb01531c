"""Empty virtual environments."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


def find_python(version):
    """This interpreter, one on the PATH, or one of pyenv's."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    candidates = [
        sys.executable,
        shutil.which(f"python{version}"),
        *pyenv.glob(f"versions/{version}.*/bin/python"),
    ]
    for python in filter(None, candidates):
        reply = subprocess.run([python, "--version"], capture_output=True, text=True)
        if reply.stdout.startswith(f"Python {version}."):
            return python
    return pytest.skip(f"Python {version} is not installed")


def make_venv(folder, python, *pip_arguments):
    """Returns the folder of its programs."""
    subprocess.run([python, "-m", "venv", folder], check=True)
    subprocess.run(
        [folder / "bin/python", "-m", "pip", "install", "--quiet", *pip_arguments], check=True
    )
    return folder / "bin"
