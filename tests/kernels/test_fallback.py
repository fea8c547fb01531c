"""Kernels give the same values, and are still cached, when Numba's private interfaces change."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

PROGRAM = """
import json, logging, sys
import numba, numpy as np
logging.basicConfig()
logging.getLogger("qsosift").setLevel(logging.INFO)
exec(sys.argv[1])
from qsosift.kernels.jit import kernel, routine
from qsosift.kernels.lane_math import exp
from qsosift.kernels.lanes import aligned_zeros, as_lanes

@routine
def decay(x):
    return exp(0.0 - x)

@kernel
def decays(values):
    result = aligned_zeros(1)
    as_lanes(result)[0] = decay(as_lanes(values)[0])
    return result, 1 / values[0, 0]

values, reciprocal = decays(np.arange(8.0).reshape(1, 8))
print(json.dumps([values[0].tolist(), reciprocal, sum(decays.stats.cache_hits.values())]))
"""
IMPORT = "from qsosift.kernels import compilers; "
CHANGES = {
    "a module is gone": "sys.modules['qsosift.kernels.compilers'] = None",
    "an option is unknown": IMPORT
    + "compilers.njit = lambda **options: numba.njit(**options, unknown=True)",
    "compiling and loading fail": IMPORT
    + "compilers._Unbuilt._finalize_final_module = compilers.rtsys = None; "
    + "compilers.KernelCompiler.library_class = None",
    "the cache takes other arguments": IMPORT + "compilers._ForgivingCache = lambda: None",
}


def run(folder, change):
    """Checks the values. Returns the messages, and the number of kernels found in the cache."""
    program = folder / "program.py"
    if not program.exists():
        program.write_text(PROGRAM)
    done = subprocess.run(
        [sys.executable, program, change],
        env=os.environ | {"NUMBA_CACHE_DIR": str(folder), "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    values, reciprocal, hits = json.loads(done.stdout)
    np.testing.assert_allclose(values, np.exp(-np.arange(8.0)), rtol=1e-13)
    assert reciprocal == np.inf  # as in NumPy, and no ZeroDivisionError
    return done.stderr, hits


def test_the_installed_numba_needs_no_fallback(tmp_path):
    assert run(tmp_path, "") == ("", 0)


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_numba_gives_the_same_values_and_caches_them(tmp_path, change):
    messages, hits = run(tmp_path, CHANGES[change])
    assert ("standard compiler" in messages) == ("cache" not in change)
    assert (hits, run(tmp_path, CHANGES[change])[1]) == (0, 1)
    assert list(tmp_path.glob("qsosift/**/*.nbc"))
