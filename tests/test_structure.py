"""The rules that keep the project's parts apart."""

import ast
import re
import subprocess
import sys

import pytest

from qsosift.graham2014.workflow.fingerprint import LIBRARY
from tests.deployment.pins import ENVIRONMENT_OF
from tests.graham2014.workflow.runs import ROOT

# A part may import only from itself and from those before it.
ORDER = [
    *("arrays", "ragged", "errors", "seeds", "stopping", "threads", "settings", "curves"),
    *(
        "io.files",
        "io.storage",
        "io.csv_text",
        "io.notices",
        "io.formats",
        "io.sorted_rows",
        "io.grouping",
    ),
    *("io.positions", "io.surveys", "io", "io.archives", "kernels", "estimators", "simulate"),
    *("measure", "classifier.features", "_compat.features", "classifier.features.feature_set"),
    *("classifier", "population", "api", "cli", "graham2014"),
    "_compat",
]
MODULES = {
    ".".join(path.relative_to(LIBRARY).with_suffix("").parts): path
    for path in LIBRARY.rglob("*.py")
    if path.parent != LIBRARY or not path.stem.startswith("__")
}


def part_of(module):
    return max((part for part in ORDER if f"{module}.".startswith(f"{part}.")), key=len)


def imports_of(path):
    """Those inside functions too."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def own_imports(path):
    inside = (name for name in imports_of(path) if name.startswith("qsosift."))
    return {part_of(name.removeprefix("qsosift.")) for name in inside if "__version__" not in name}


def test_the_packages_are_those_of_the_map():
    packages = {path.parent.name for path in LIBRARY.glob("*/__init__.py")}
    assert packages == set(re.findall(r"^  (\w+)/ ", (ROOT / "CONTRIBUTING.md").read_text(), re.M))
    assert {path.parent.name for path in ROOT.glob("tests/*/test_*.py")} <= packages | {
        "deployment"
    }


def test_imports_run_one_way():
    upward = [
        (module, used)
        for module, path in MODULES.items()
        for used in own_imports(path)
        if ORDER.index(used) > ORDER.index(part_of(module))
    ]
    assert not upward


def compiled_from_kernel_files(source):
    """What `source` imports from a file with a kernel, unless only its plain functions use it."""
    tree = ast.parse(source)
    imported = {
        alias.asname or alias.name
        for node in tree.body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        for name in (node.module, f"{node.module}.{alias.name}")
        if (path := MODULES.get(name.removeprefix("qsosift."))) and "\n@kernel" in path.read_text()
    }
    statements = [node for node in tree.body if isinstance(node, ast.Assign | ast.AnnAssign)]
    for node in ast.walk(tree):
        marks = set(map(ast.unparse, getattr(node, "decorator_list", ())))
        statements += node.body if marks & {"kernel", "helper", "routine"} else []
    return imported & {getattr(node, "id", "") for each in statements for node in ast.walk(each)}


def test_no_compiled_code_uses_another_kernel_file():
    """The cache would miss an edit to that file, and keep stale machine code."""
    sources = (path.read_text() for path in MODULES.values())
    compiled = [text for text in sources if "qsosift.kernels.jit import" in text]
    assert len(compiled) > 20
    assert not set().union(*map(compiled_from_kernel_files, compiled))
    stale = "from qsosift.kernels import kalman\n@kernel\ndef f(): return kalman.g()"
    assert compiled_from_kernel_files(stale) == {"kalman"}


def test_no_test_file_imports_another():
    used = (name for path in ROOT.glob("tests/**/*.py") for name in imports_of(path))
    assert not [name for name in used if ".test_" in name]


@pytest.mark.parametrize(
    ("part", "forbidden"),
    [
        ("estimators", "io"),
        ("kernels", "io"),
        ("simulate", "io"),
        ("cli", "io"),
        ("cli", "measure"),
    ],
)
def test_estimators_do_no_input_or_output_and_commands_no_work(part, forbidden):
    paths = [path for module, path in MODULES.items() if part_of(module) == part]
    assert paths
    assert not [path for path in paths if any(x.startswith(forbidden) for x in own_imports(path))]


@pytest.mark.parametrize(
    ("program", "unwanted"),
    [
        ("qsosift.fit_car1", "pandas pyarrow matplotlib sklearn astropy snakemake"),
        ("qsosift.read", "numba matplotlib sklearn astropy snakemake qsosift.graham2014"),
    ],
)
def test_one_part_does_not_load_another_parts_dependencies(program, unwanted):
    command = [sys.executable, "-c", f"import sys, qsosift; {program}; print(*sys.modules)"]
    assert not set(subprocess.check_output(command, text=True).split()) & set(unwanted.split())


def loaded_with(path, seen):
    """Adds to `seen` the modules that importing this file imports, through the library's own."""
    for node in ast.parse(path.read_text()).body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            within = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for name in {within[:-1], *(within + alias.name for alias in node.names)} - seen:
                seen.add(name)
                if name.startswith("qsosift.") and name[8:] in MODULES:
                    loaded_with(MODULES[name[8:]], seen)
    return seen


def test_no_script_loads_a_large_library_that_its_environment_lacks():
    """A quick form of `make check-envs`."""
    packages = {"numba": "numba", "sklearn": "scikit-learn", "matplotlib": "matplotlib"}
    packages |= {name: name for name in ("astropy", "astroquery", "emcee", "scipy")}
    assert len(ENVIRONMENT_OF) > 20
    lacking = [
        (script, library)
        for script, name in ENVIRONMENT_OF.items()
        for library in {x.split(".")[0] for x in loaded_with(ROOT / "scripts" / script, set())}
        if packages.get(library, "") not in (ROOT / "envs" / f"{name}.yaml").read_text()
    ]
    assert not lacking


def test_only_the_comparison_reads_the_papers_numbers():
    sources = [*ROOT.glob("scripts/**/*.py"), *ROOT.glob("rules/*.smk")]
    assert [
        path.name for path in sources for _ in re.findall("paper_values", path.read_text())
    ] == ["report.smk"]
