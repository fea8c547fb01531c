"""Whatever a release offered still imports under its name, and takes the same arguments."""

import inspect
import subprocess
import sys
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import pytest

from tests._compat.record_release import positional

RELEASES = sorted(Path(__file__).parents[1].glob("stored/released_*.txt"))
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def fault(module, entry):
    """Why a program that used this entry of a release would now fail, if it would."""
    name, is_callable, listed = entry.rstrip(")").partition("(")
    try:
        thing = attrgetter(name)(import_module(module))
    except (ImportError, AttributeError):
        return "is gone"
    if not is_callable:
        return None
    then, now = listed.split(",") if listed else [], positional(thing)
    if any(new not in (old, old + "=") for old, new in zip(then, now, strict=False)):
        return f"now takes {now}"
    if not all(new.endswith("=") for new in now[len(then) :]):
        return f"now needs {now}"
    kinds = (each.kind for each in inspect.signature(thing).parameters.values())
    is_too_short = len(now) < len(then) and inspect.Parameter.VAR_POSITIONAL not in kinds
    return f"now takes only {now}" if is_too_short else None


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_imports_and_takes_its_positional_arguments(release):
    faults = [
        f"{module}.{entry} {why}"
        for module, *entries in map(str.split, release.read_text().splitlines())
        for entry in ["__name__", *entries]
        if (why := fault(module, entry))
    ]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    "entry",
    ["absent", "derive_seed(purpose)", "derive_seed()", "shuffled_rank(ids,seed,more,more)"],
)
def test_a_changed_signature_is_noticed(entry):
    assert len(RELEASES) >= 2
    assert fault("qsosift.seeds", entry)


def test_an_old_name_warns_in_the_users_own_script_and_is_the_same_module():
    program = "import qsosift.storage as old, qsosift.io.storage as new; assert old is new"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0
    assert "DeprecationWarning: qsosift.storage has moved to qsosift.io.storage" in done.stderr


def test_a_name_that_never_existed_is_not_found():
    with pytest.raises(ModuleNotFoundError):
        import_module("qsosift.readers.tables.absent")
