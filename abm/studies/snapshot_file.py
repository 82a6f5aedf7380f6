"""A run stopped in mid-course, as a zip file. docs/results.md has the format."""

import io
import json
import tempfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from abm.arrays import Array
from abm.engine.layout import COLUMNS, to_columns, to_pools
from abm.engine.simulation import Engine, Simulation, Snapshot
from abm.errors import InputError
from abm.parameters.programme import Diary, new_diary
from abm.parameters.setup import Setup
from abm.scenario.loader import load_scenario
from abm.scenario.schema import Scenario
from abm.scenario.stored import scenario_files
from abm.studies import memory
from abm.studies.options import MAX_REPLICATES, MAX_SEED, whole_number
from abm.studies.prepare import prepare
from abm.tables.folder import PACKAGE, provenance, require_format
from abm.tables.single_files import write_whole, zipped

FORMAT = 1
_HEAD = "snapshot.json"
_HISTORY = ("counts", "fertile_females", "flows")
_COPIES_WHILE_READING = 12
_DAMAGE = (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, EOFError, RuntimeError)


def write_snapshot(simulation: Simulation, path: Path, force: bool) -> None:
    engine, state = simulation.engine, simulation.snapshot()
    head = provenance("snapshot") | {
        "format": FORMAT,
        "scenario": engine.setup.scenario.name,
        "day": state.day,
        "seed": simulation.seed,
        "replicate": simulation.replicate,
        **_labels(engine.setup),
    }
    done = state.diary.next_event - engine.setup.programme.first_event[:-1]
    arrays = {
        "individuals": to_columns(state.pools, engine.rules),
        "history": {name: getattr(simulation.record, name)[: state.day + 1] for name in _HISTORY},
        "programme": state.diary._replace(next_event=done)._asdict(),
    }
    files = {_HEAD: json.dumps(head, indent=2).encode(), **scenario_files(engine.setup.scenario)}
    for folder, group in arrays.items():
        files |= {f"{folder}/{name}.npy": _npy(array) for name, array in group.items()}
    write_whole(path, zipped(files), force)


def read_snapshot(path: Path) -> Simulation:
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if _COPIES_WHILE_READING * size > memory.free_bytes():
                raise InputError(f"{path} is too big for this machine's memory.")
            return _read(archive, path)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from None
    except _DAMAGE as error:
        raise InputError(
            f"{path} is not a whole snapshot: {error}. Restore it, or run again."
        ) from None


def _read(archive: zipfile.ZipFile, path: Path) -> Simulation:
    head = json.loads(archive.read(_HEAD))
    if (head["package"], head["study"]) != (PACKAGE, "snapshot"):
        raise ValueError("another program wrote it")
    require_format(str(path), head["format"], FORMAT)
    setup = prepare(_scenario(archive, str(head["scenario"])), individuals=True)
    for name, labels in _labels(setup).items():
        if head[name] != labels:
            raise ValueError(f"its {name} are not those of its scenario")
    day = whole_number(f"{path}: day", head["day"], 0, setup.scenario.days)
    seed = whole_number(f"{path}: seed", head["seed"], 0, MAX_SEED)
    replicate = whole_number(f"{path}: replicate", head["replicate"], 0, MAX_REPLICATES)
    engine = Engine(setup)
    columns = {name: _array(archive, f"individuals/{name}", kind) for name, kind in COLUMNS.items()}
    if len({column.shape for column in columns.values()}) > 1 or columns["kind"].ndim != 1:
        raise ValueError("its columns differ in length")
    state = Snapshot(day, to_pools(columns, engine.rules), _diary(archive, setup))
    simulation = Simulation(engine, seed, replicate, state)
    for name in _HISTORY:
        table = getattr(simulation.record, name)[: day + 1]
        table[:] = _array(archive, f"history/{name}", table.dtype).reshape(table.shape)
    if simulation.record.counts[day].sum() != simulation.alive:
        raise ValueError("it holds other individuals than it counted")
    return simulation


def _labels(setup: Setup) -> dict[str, Any]:
    """What the numbers in the arrays stand for."""
    kinds, habitat = setup.biology.kinds, setup.habitat
    return {
        "kinds": [
            [name, kind.genotype.sex, kind.origin]
            for name, kind in zip(kinds.names, kinds, strict=True)
        ],
        "arrivals": [[each.source, each.name, each.part] for each in setup.arrivals],
        "containers": np.bincount(habitat.containers.site, minlength=len(habitat.sites)).tolist(),
    }


def _scenario(archive: zipfile.ZipFile, name: str) -> Scenario:
    with tempfile.TemporaryDirectory() as temporary:
        inputs = [
            each for each in archive.namelist() if PurePosixPath(each).parts[:1] == ("inputs",)
        ]
        archive.extractall(temporary, ["scenario.toml", *inputs])
        scenario = load_scenario(Path(temporary) / "scenario.toml")
    scenario._name = name
    return scenario


def _diary(archive: zipfile.ZipFile, setup: Setup) -> Diary:
    first, diary = setup.programme.first_event, new_diary(setup.programme)
    for name, field in diary._asdict().items():
        field[:] = _array(archive, f"programme/{name}", field.dtype).reshape(field.shape)
    done = diary.next_event
    if (done < 0).any() or (done > np.diff(first)).any() or not 0 <= diary.seen[0] < np.inf:
        raise ValueError("its place in the programme is impossible")
    return diary._replace(next_event=done + first[:-1])


def _npy(array: Array) -> bytes:
    file = io.BytesIO()
    np.save(file, array, allow_pickle=False)
    return file.getvalue()


def _array(archive: zipfile.ZipFile, name: str, dtype: Any) -> Array:
    """Its header is not trusted with the size to allocate."""
    with archive.open(f"{name}.npy") as file:
        np.lib.format.read_magic(file)
        shape, by_column, found = np.lib.format.read_array_header_1_0(file)
        if found != np.dtype(dtype) or by_column:
            raise ValueError(f"{name} is of the wrong type")
        return np.frombuffer(file.read(), found).reshape(shape)
