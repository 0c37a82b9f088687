"""`gbomlc sweep --slurm` against a real Slurm, whose arrays hold three tasks and whose partition `night` never runs."""

import pytest
from harness import GBOMLC, run, write
from slurm_cluster import Cluster, obstacle, wait_until
from sweeping import FILES, objectives, stamps

TABLE = "scenario,PLANT.capex\na,1\nb,2\nc,3\nd,4\n$(touch x) 'e',5\n"
SOLVED = {"a": 150, "b": 180, "c": 210, "d": 240, "$(touch x) 'e'": 270}


@pytest.fixture(scope="module")
def cluster():
    if reason := obstacle():
        pytest.skip(reason)
    started = Cluster()
    try:
        started.start()
        yield started
    finally:
        started.stop()


@pytest.fixture
def folder(tmp_path):
    return write(tmp_path / "it's 100%j $HOME", {**FILES, "table.csv": TABLE}).parent


def sweep(cluster, folder, *options, status=0):
    result = cluster.run(
        GBOMLC, "sweep", "plant.gboml", "--scenarios", "table.csv", "-o", "out", "--slurm", *options, cwd=folder
    )
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout + result.stderr


def test_submit_cancel_collect_and_resubmit(cluster, folder):
    out = folder / "out"
    night = ["--partition", "night", "--time", "0:10:00", "--memory", "500M"]
    sweep(cluster, folder, *night)
    assert cluster.tasks("%K %P %l %m") == [f"{index} night 10:00 500M" for index in (0, 1, 2, 0, 1)]
    assert set(objectives(out).values()) == {"pending"}

    queued = cluster.tasks()
    sweep(cluster, folder, *night)
    assert cluster.tasks() == queued

    cluster.run("scancel", queued[1], check=True)
    for task in cluster.tasks():
        cluster.run("scontrol", "update", f"JobId={task}", "Partition=main", check=True)
    wait_until(lambda: not cluster.tasks(), "an empty queue")

    assert "1 scenario" in sweep(cluster, folder, *night)
    assert objectives(out) == {**SOLVED, "b": "pending"}
    (lost,) = cluster.tasks()

    # A waiting task whose scenario has changed is replaced.
    before = stamps(out)
    write(folder, {"table.csv": TABLE.replace("b,2", "b,6")})
    sweep(cluster, folder, "--wait")
    assert lost not in cluster.tasks()
    assert objectives(out) == {**SOLVED, "b": 300}
    assert before.items() <= stamps(out).items()
    assert len(list(out.glob("slurm/*.log"))) == 5
    assert not list(folder.parent.rglob("x"))


def test_an_infeasible_scenario_is_finished_and_not_lost(cluster, folder):
    write(folder, {"table.csv": "scenario,PLANT.limit\nsmall,5\nlarge,40\n"})
    sweep(cluster, folder, "--wait", status=3)
    assert "Submitted" not in sweep(cluster, folder, status=3)
    assert objectives(folder / "out") == {"small": "infeasible", "large": 210}


def test_a_refusal_is_passed_on(cluster, folder):
    assert "nvalid partition" in sweep(cluster, folder, "--partition", "absent", status=3)
    assert not cluster.tasks()


def test_without_slurm(folder):
    result = run(
        "sweep",
        "plant.gboml",
        "--scenarios",
        "table.csv",
        "-o",
        "out",
        "--slurm",
        cwd=folder,
        env={"PATH": "/nonexistent"},
    )
    assert result.returncode == 3
    assert "not on the PATH" in result.stderr
