"""A real Slurm of one node, in a network namespace of its own that holds nothing but loopback."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
MaxArraySize=3
ReturnToService=2
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=n1 Default=YES State=UP
PartitionName=night Nodes=n1 State=DOWN
"""

# Without a second address Slurm's name look-ups fail.
NETWORK = "ip link set lo up && ip addr add 127.0.0.2/8 dev lo"
PATH = os.environ["PATH"] + ":/usr/sbin:/sbin"


def obstacle():
    """Why the cluster cannot run here, if anything."""
    for program in ("slurmctld", "slurmd", "sbatch", "munged", "ip", "unshare", "nsenter"):
        if not shutil.which(program, path=PATH):
            return f"{program} is not installed"
    if os.geteuid() != 0 or subprocess.run(["unshare", "-n", "true"], capture_output=True).returncode != 0:
        return "a private Slurm needs root, and the right to make a network namespace"
    return None


def wait_until(condition, what):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, f"never saw {what}"
        time.sleep(0.1)


class Cluster:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="slurm-"))
        self.environment = {**os.environ, "PATH": PATH, "SLURM_CONF": str(self.folder / "slurm.conf")}
        self.processes = []

    def start(self):
        folder = self.folder
        folder.chmod(0o755)
        (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder))
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        self.spawn("unshare", "-n", "sh", "-c", f"{NETWORK} && touch {folder}/ready && exec sleep 3600")
        wait_until((folder / "ready").exists, "the network namespace")
        self.enter = ["nsenter", f"--net=/proc/{self.processes[0].pid}/ns/net"]
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "log", "seed")]
        self.spawn(*self.enter, "munged", "-F", "-f", f"--socket={folder}/munge.socket", *files)
        wait_until((folder / "munge.socket").exists, "munged")
        self.spawn(*self.enter, "slurmctld", "-D")
        self.spawn(*self.enter, "slurmd", "-D", "-N", "n1")
        wait_until(lambda: self.run("sinfo", "-h", "-p", "main", "-o", "%T").stdout.strip() == "idle", "an idle node")

    def spawn(self, *command):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.processes.append(subprocess.Popen(command, env=self.environment, start_new_session=True, **quiet))

    def run(self, *command, **options):
        command = [*self.enter, *map(str, command)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=240, **options)

    def tasks(self, columns="%i"):
        return self.run("squeue", "-h", "-r", "-S", "i", "-o", columns, check=True).stdout.splitlines()

    def stop(self):
        for process in reversed(self.processes):
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        shutil.rmtree(self.folder)
