"""The engine as users get it, with no bounds checks, and on other processors."""

import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest
from llvmlite.binding import get_host_cpu_features

from tests.helpers import contents

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="x86 instructions")

OLD_PROCESSOR = {
    "NUMBA_CPU_NAME": "x86-64-v2",
    "NUMBA_CPU_FEATURES": "",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX512F,-AVX2,-FMA,-AVX",
    "OPENBLAS_CORETYPE": "Nehalem",
    "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX2 FMA3 AVX512F AVX512_SKX AVX512_ICL AVX512_SPR",
}
RUNS = """
import sys, abm
from pathlib import Path
for number, (preset, keys) in enumerate([
    ("bench-town", {"landscape.houses": 80}),
    ("town-sit", {"weather": {"mean_c": 25, "amplitude_c": 3}, "dispersal.edge": "open"}),
    ("esteva-yang-2005", {}),
    ("von-ende", {}),
]):
    result = abm.run(preset, overrides=keys | {"days": 40}, replicates=2, seed=1)
    for name in ("daily", "karyotypes", "sites"):
        result.tables[name].to_csv(Path(sys.argv[1]) / f"{number}-{name}.csv")
"""


def python(*arguments, **settings):
    settings = os.environ | {"NUMBA_BOUNDSCHECK": "0"} | settings
    root = Path(__file__).parents[2]
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, env=settings, cwd=root, capture_output=True, text=True)


def test_a_processor_without_avx_gives_the_same_counts(tmp_path):
    here, old = tmp_path / "here", tmp_path / "old"
    for folder, settings in ((here, {"NUMBA_BOUNDSCHECK": "1"}), (old, OLD_PROCESSOR)):
        folder.mkdir()
        done = python("-c", RUNS, folder, **settings)
        assert done.returncode == 0, done.stderr
    assert len(contents(here)) == 12
    assert contents(here) == contents(old)


@pytest.mark.skipif(not get_host_cpu_features().get("avx2"), reason="needs AVX2")
@pytest.mark.parametrize(("vectorising", "vectorised"), [("1", True), ("0", False)])
def test_the_hot_loops_are_vectorised(vectorising, vectorised):
    done = python("-m", "benchmarks", "--only", "vectors", NUMBA_LOOP_VECTORIZE=vectorising)
    assert done.stdout.count("widest vector") == 7, done.stderr
    assert ("MISSED" not in done.stdout) == vectorised
