import runpy
import shutil

import pytest

from qsosift.graham2014.workflow.fingerprint import LIBRARY

NO_BYTECODE = shutil.ignore_patterns("__pycache__")
DATA_FILES = sorted(
    path.relative_to(LIBRARY).as_posix()
    for path in LIBRARY.rglob("*")
    if path.is_file() and path.suffix not in (".py", ".typed") and "__pycache__" not in path.parts
)
# The module that reads each. The others are inputs of the rules that use them.
READERS = {
    "classifier/bundled_model.json": "qsosift.classifier.model_file",
    "classifier/catalog_evidence/wise_model.json": "qsosift.classifier.catalog_evidence.evidence",
    "classifier/targets/page.html.j2": "qsosift.classifier.targets.page",
    "graham2014/resources/index.html.j2": "qsosift.graham2014.report.page",
}
INPUTS = ["graham2014/resources/observed_candidates.csv", "graham2014/resources/paper_values.yaml"]


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    return shutil.copytree(LIBRARY, tmp_path_factory.mktemp("copy") / "qsosift", ignore=NO_BYTECODE)


def checksums(library, *modules):
    """Of the whole library, and of a step that uses each module."""
    own = runpy.run_path(library / "graham2014/workflow/fingerprint.py")
    steps = (own["fingerprint"](library / "errors.py", module) for module in modules)
    return own["library_checksum"](), *steps


def test_every_data_file_is_accounted_for():
    assert sorted([*READERS, *INPUTS]) == DATA_FILES


@pytest.mark.parametrize("name", READERS)
def test_a_changed_data_file_reruns_just_the_steps_that_read_it(copy, name):
    modules = READERS[name], "qsosift.curves.gate"
    before = checksums(copy, *modules)
    (copy / name).write_bytes((copy / name).read_bytes() + b"\n")
    changed = [old != new for old, new in zip(before, checksums(copy, *modules), strict=True)]
    assert changed == [True, True, False]


def test_a_wheel_has_the_checksum_of_a_clone(copy):
    before = checksums(copy)
    (copy / "bundled/scripts").mkdir(parents=True)
    (copy / "bundled/scripts/fit_models.py").write_text("print()")
    assert checksums(copy) == before
