"""What a one-node Slurm cannot show: other clusters, limits on a user's jobs, and a controller that falls silent.

Small scripts stand in for Slurm's commands, and answer as their manuals say."""

import json
import os
import signal
import subprocess
import sys

import pytest
from harness import GBOMLC, run, write
from sweeping import FILES, hard_model, objectives, summary

SLURM = f"""#!{sys.executable}
import json, os, pathlib, subprocess, sys
file = pathlib.Path(__file__).with_name("site.json")
site, name = json.loads(file.read_text()), os.path.basename(sys.argv[0])
given = dict(word[2:].partition("=")[::2] for word in sys.argv[1:] if word.startswith("--"))
cluster = given.get("clusters", "").split(",")[-1]
if name == "scontrol":
    print("MaxArraySize = 1001")
elif name == "sbatch":
    count = int(given["array"].split("-")[1]) + 1
    if len(site["queue"]) + count > site["most"]:
        sys.exit("sbatch: error: QOSMaxSubmitJobPerUserLimit\\nsbatch: error: Batch job submission failed")
    site["jobs"] += 1
    site["queue"] += [[given["job-name"], site["jobs"], i, cluster, sys.argv[-1]] for i in range(count)]
    print("sbatch: you have\\n12 hours left\\n" + str(site["jobs"]) + (";" + cluster if cluster else ""))
elif name == "scancel":
    site["queue"] = [t for t in site["queue"] if t[3] != cluster or f"{{t[1]}}_{{t[2]}}" not in sys.argv]
elif site["silent"] > 0:
    site["silent"] -= 1
    print("slurm_load_jobs error: Socket timed out on send/recv operation")
else:
    while site["works"] and site["queue"]:
        task = site["queue"].pop()
        bare = {{"SLURM_ARRAY_TASK_ID": str(task[2])}}
        subprocess.run(["/bin/sh", task[4]], cwd=site["folder"], env=bare, capture_output=True)
    print(f"CLUSTER: {{cluster}}\\n" * bool(cluster) + "NAME|ARRAY_JOB_ID|ARRAY_TASK_ID|STATE")
    for job, number, index, home, _ in site["queue"]:
        if home == cluster and "SQUEUE_PARTITION" not in os.environ:
            print(f"{{job}}|{{number}}|{{index}}|PENDING")
file.write_text(json.dumps(site))
"""


class Site:
    def __init__(self, folder, **state):
        self.folder = folder
        state = {"queue": [], "jobs": 0, "most": 100, "silent": 0, "works": False, "folder": str(folder), **state}
        write(folder, {**FILES, "bin/site.json": json.dumps(state)})
        for name in ("sbatch", "squeue", "scancel", "scontrol"):
            write(folder, {f"bin/{name}": SLURM}).chmod(0o755)

    def sweep(self, *options, values="1,2,3", **variables):
        environment = {**os.environ, "PATH": f"{self.folder}/bin:{os.environ['PATH']}", **variables}
        grid = ["--grid", f"PLANT.capex={values}"]
        return run("sweep", "plant.gboml", *grid, "-o", "out", "--slurm", *options, cwd=self.folder, env=environment)

    @property
    def queue(self):
        return [task[1:4] for task in json.loads((self.folder / "bin/site.json").read_text())["queue"]]


@pytest.mark.parametrize("option", ["--clusters=near,far", "--clusters=far"])
def test_jobs_on_another_cluster_are_followed_there(tmp_path, option):
    site = Site(tmp_path)
    assert "job 1 on cluster far" in site.sweep(f"--sbatch-option={option}").stderr
    assert "Submitted" not in site.sweep(f"--sbatch-option={option}").stderr
    site.sweep(f"--sbatch-option={option}", "--set", "global.fuel=3")
    assert site.queue == [[2, index, "far"] for index in range(3)]


def test_filters_in_the_environment_hide_no_task(tmp_path):
    site = Site(tmp_path)
    for _ in range(2):
        site.sweep(SQUEUE_PARTITION="gpu")
    assert len(site.queue) == 3


def test_a_full_queue_takes_what_fits(tmp_path):
    site = Site(tmp_path, most=2)
    result = site.sweep()
    assert result.returncode == 0 and "no room for 1 more scenario" in result.stderr
    assert len(site.queue) == 2


def test_waiting_outlasts_a_full_queue_and_a_silent_controller(tmp_path):
    result = Site(tmp_path, most=2, silent=1, works=True).sweep("--wait")
    assert result.returncode == 0 and "timed out" in result.stderr
    assert list(objectives(tmp_path / "out").values()) == [150, 180, 210]


def test_a_task_without_our_environment_finds_the_same_solvers(tmp_path):
    Site(tmp_path, works=True).sweep("--wait", "--solver", "highs", values="1", GBOMLC_HIGHS="off")
    assert "GBOMLC_HIGHS" in summary(tmp_path / "out")[0]["message"]


def test_the_time_limit_keeps_the_best_solution(tmp_path):
    site = Site(tmp_path)
    write(tmp_path, {"plant.gboml": hard_model() + "#NODE PLANT #PARAMETERS capex = 1; #VARIABLES"})
    options = ["--solver", "highs", "--verbose"]
    site.sweep(*options, values="1")
    (script,) = tmp_path.glob("out/slurm/*.sh")
    assert str(GBOMLC) in script.read_text()
    environment = {"SLURM_ARRAY_TASK_ID": "0"}
    with subprocess.Popen(
        ["/bin/sh", script], cwd=tmp_path, env=environment, stderr=subprocess.PIPE, text=True
    ) as task:
        assert any("%" in line and "inf" not in line for line in task.stderr)
        # Slurm signals every process of the job.
        subprocess.run(["pkill", "-TERM", "-P", str(task.pid)], check=True)
        task.send_signal(signal.SIGTERM)
        task.communicate()
    assert task.returncode == 0
    (record,) = tmp_path.glob("out/state/*.record")
    assert json.loads(record.read_text())["status"] == "feasible"
