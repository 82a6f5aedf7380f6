import shutil
from pathlib import Path

import pytest

import abm
from abm.engine import compiling


@pytest.mark.parametrize("edited", ["engine/kernels/mortality.py", "parameters/crowding.py"])
def test_editing_any_kernel_renames_the_cache(tmp_path, edited):
    package = shutil.copytree(Path(abm.__file__).parent, tmp_path / "abm")
    assert compiling.source_digest(package) == compiling.source_digest()
    with (package / edited).open("a") as source:
        source.write("\n")
    assert compiling.source_digest(package) != compiling.source_digest()


def test_an_unwritable_cache_is_done_without(write, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(write("file", "")))
    assert compiling.cache_folder.__wrapped__() is None
