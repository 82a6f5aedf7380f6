import os

# Before numba is imported: every kernel in every test checks its indices.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["MPLBACKEND"] = "agg"

from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def field_data():
    """Third-party data that the project cannot ship."""
    if "MOSQUITO_ABM_DATA" not in os.environ:
        pytest.skip("set MOSQUITO_ABM_DATA to a folder of field data")
    return Path(os.environ["MOSQUITO_ABM_DATA"])


@pytest.fixture
def write(tmp_path):
    def write(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return write
