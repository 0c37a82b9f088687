"""One job of `python.py`, in a process of its own.

    python_jobs.py gboml|compat|gbomlc build|solve|results|noise FILE HORIZON FOLDER

`solve` leaves the optimum in the folder for `results`, as gboml has no solver that would find it in time. `noise` takes
random numbers in its place. The last line printed is JSON. Building is timed from before the import, so this script
imports no package ahead of it.
"""

import hashlib
import importlib
import json
import pickle
import sys
import time
from pathlib import Path
from typing import Any


def graph_of(module: str, file: str, horizon: int) -> Any:
    graph = importlib.import_module(module).GbomlGraph(horizon)
    nodes, edges, shared = graph.import_all_nodes_and_edges(file)
    graph.add_global_parameters(shared)
    graph.add_nodes_in_model(*nodes)
    graph.add_hyperedges_in_model(*edges)
    graph.build_model()
    return graph


def solve(file: str, horizon: int, folder: Path) -> None:
    numpy = importlib.import_module("numpy")
    result = importlib.import_module("gbomlc").load(file, horizon=horizon).solve()
    (folder / "result.pickle").write_bytes(pickle.dumps(result))
    graph, values = graph_of("gbomlc.compat", file, horizon), result.values
    solution = numpy.empty(graph.vector_c.shape[1])
    for path, columns in graph.turn_solution_to_list(numpy.arange(solution.size)):
        if path in values:
            solution[numpy.array(columns, int)] = values[path]
    numpy.save(folder / "solution.npy", solution)


def dictionary(graph: Any, folder: Path, noise: bool) -> dict[str, Any]:
    numpy = importlib.import_module("numpy")
    solution = numpy.load(folder / "solution.npy")
    if noise:
        numpy.random.default_rng(1).random(out=solution)
    start = time.perf_counter()
    elements = graph.turn_solution_to_dictionary({}, "optimal", solution, 0.0)["solution"]["elements"]
    seconds = time.perf_counter() - start
    values = numpy.concatenate([v["values"] for one in elements.values() for v in one["variables"].values()])
    return {"seconds": seconds, "entries": values.size, "digest": hashlib.sha256(values).hexdigest()}


def frame(folder: Path) -> dict[str, Any]:
    pandas = importlib.import_module("pandas")
    result = pickle.loads((folder / "result.pickle").read_bytes())
    # With pyarrow, pandas leaves part of its importing to the first frame, whoever makes it.
    start = time.perf_counter()
    pandas.DataFrame({"cell": [0.0]})
    ready = time.perf_counter()
    made = result.to_frame()
    return {"seconds": time.perf_counter() - ready, "entries": made.size, "pandas": ready - start}


def main() -> None:
    interface, job, file, horizon, folder = sys.argv[1:]
    module = "gboml" if interface == "gboml" else "gbomlc.compat"
    start = time.perf_counter()
    report: dict[str, Any] = {}
    if job == "solve":
        solve(file, int(horizon), Path(folder))
    elif job == "results" and interface == "gbomlc":
        report = frame(Path(folder))
    elif job != "build":
        report = dictionary(graph_of(module, file, int(horizon)), Path(folder), job == "noise")
    elif interface == "gbomlc":
        model = importlib.import_module("gbomlc").load(file, horizon=int(horizon))
        model.stats()
        report["seconds"] = time.perf_counter() - start
    else:
        _kept = graph_of(module, file, int(horizon))
        report["seconds"] = time.perf_counter() - start
    print(json.dumps(report))


if __name__ == "__main__":
    main()
