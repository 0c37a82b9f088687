"""The methods of HiGHS on the matrix of a model. Each time is that of the solve alone, in a process of its own."""

import multiprocessing
import tempfile
import time
from multiprocessing.connection import Connection

import highspy
from common import timed

METHODS = ("simplex", "ipx", "hipo")


def load(path: str) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.readModel(path)
    return highs


def solve(path: str, options: dict[str, str], parent: Connection) -> None:
    highs = load(path)
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SystemExit(f"HiGHS refuses {name}={value}; HiPO needs `pip install 'highspy[extras]'`")
    parent.send("loaded")
    start = time.perf_counter()
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    parent.send(f"{time.perf_counter() - start:.2f} s" + ("" if status == "optimal" else f" ({status})"))


def run_until(limit: float, path: str, options: dict[str, str]) -> str:
    """HiGHS does not heed its own time limit in every phase, so it is killed at ours."""
    own, other = multiprocessing.Pipe()
    process = multiprocessing.Process(target=solve, args=(path, options, other))
    process.start()
    other.close()
    own.recv()
    result = own.recv() if own.poll(limit) else f"over {limit:.0f} s"
    process.kill()
    process.join()
    return str(result)


def highs_times(limit: float, *model: object, integer: bool = False) -> str:
    """`model` is a file with its flags. The interior-point methods run without their crossover, which flatters them."""
    if limit == 0:
        return "HiGHS was left out"
    runs = {method: {"solver": method, "run_crossover": "off"} for method in METHODS}
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/model.mps"
        timed("export", *model, "-o", path)
        chosen = {"branch and cut": {"mip_rel_gap": "1e-4"}} if integer else runs
        return "HiGHS: " + ", ".join(f"{name} {run_until(limit, path, options)}" for name, options in chosen.items())
