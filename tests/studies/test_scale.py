"""Workers, clusters and interruptions change nothing in a result."""

import socket
import subprocess
import sys
import threading
import time

import pytest

import abm
from abm.tables.folder import JOURNAL
from tests.helpers import PROGRAM, contents

SMALL = ["mgdrive-aedes", "--set", "scale=0.1", "--day", "200"]
STUDIES = {
    "extinction": ["extinction", *SMALL, "--replicates", "1500"],
    "dose": ["dose", *SMALL, "--probability", "0.8"],
    "sweep": ["sweep", *SMALL, "--vary", "releases.main.count=100:500:8"],
}


def wait_for_jobs(process, folder, jobs):
    while not (folder / JOURNAL).exists() or (folder / JOURNAL).read_bytes().count(b"\n") <= jobs:
        assert process.poll() is None
        time.sleep(0.005)


@pytest.mark.parametrize(
    "study", ["extinction", "dose", pytest.param("sweep", marks=pytest.mark.slow)]
)
def test_a_killed_study_resumes_to_the_same_files(study, tmp_path):
    arguments, broken = [*PROGRAM, *STUDIES[study]], tmp_path / "broken"
    with subprocess.Popen([*arguments, "--out", broken, "--workers", "1"]) as process:
        wait_for_jobs(process, broken, 6)
        process.kill()
    with (broken / JOURNAL).open("ab") as journal:
        journal.write(b'{"job": "cut sho')
    for flags, message in (
        ([], "--resume"),
        (["--resume", "--set", "dt=0.5"], "scenario or its input files changed"),
    ):
        refused = subprocess.run(
            [*arguments, "--out", broken, *flags], capture_output=True, text=True
        )
        assert (refused.returncode, message in refused.stderr) == (2, True)
    subprocess.run([*arguments, "--out", broken, "--resume", "--workers", "2"], check=True)
    seed = str(abm.load_result(broken).seed)
    subprocess.run([*arguments, "--out", tmp_path / "whole", "--seed", seed], check=True)
    assert contents(broken) == contents(tmp_path / "whole")


def test_resuming_does_not_repeat_finished_work(tmp_path, monkeypatch):
    from abm.studies.batches import jobs

    done, real = [], jobs.live_until

    def interrupted(*arguments):
        done.append(threading.current_thread())
        if len(done) == 120:
            raise KeyboardInterrupt
        real(*arguments)

    monkeypatch.setattr(jobs, "live_until", interrupted)
    options = {"day": 5, "replicates": 160, "workers": 1, "out": tmp_path / "out"}
    with pytest.raises(KeyboardInterrupt):
        abm.extinction("mgdrive-aedes", **options)
    done[-1].join()
    before = len(done)
    assert abm.extinction("mgdrive-aedes", resume=True, **options).replicates == 160
    assert len(done) - before == 50


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler and two workers on loopback, each in an empty folder of its own."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, quiet = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    worker = ["distributed.cli.dask_worker", address, "--no-nanny", "--nthreads", "1"]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", *each, *quiet],
            cwd=tmp_path_factory.mktemp("node"),
            stderr=subprocess.DEVNULL,
        )
        for each in (["distributed.cli.dask_scheduler", "--port", str(port)], worker, worker)
    ]
    yield address, processes[1:]
    for process in processes:
        process.kill()
        process.wait()


def test_a_cluster_gives_the_local_files_though_a_worker_dies(cluster, tmp_path, write):
    address, workers = cluster
    write("houses.csv", "x,y\n0,0\n20,0\n")
    study = [*PROGRAM, *STUDIES["extinction"], "--seed", "1", "--set", "landscape.sites=houses.csv"]
    subprocess.run([*study, "--out", "local"], cwd=tmp_path, check=True)
    with subprocess.Popen(
        [*study, "--out", "remote", "--scheduler", address], cwd=tmp_path
    ) as process:
        wait_for_jobs(process, tmp_path / "remote", 4)
        workers[0].kill()
        assert (tmp_path / "remote" / JOURNAL).exists()
    assert process.returncode == 0
    assert contents(tmp_path / "remote") == contents(tmp_path / "local")


def test_a_missing_extra_gives_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(abm.InputError, match=r'pip install "mosquito-abm\[cluster\]"'):
        abm.extinction("mgdrive-aedes", scheduler="tcp://127.0.0.1:1")
