"""One job of `python.py`, in a process of its own: `python_jobs.py gboml|compat|gbomlc build|results FILE HORIZON`.

The last line printed is JSON with the seconds of each step. Building is timed from before the import.
"""

import importlib
import json
import sys
import time
from typing import Any


def graph_of(module: str, file: str, horizon: int) -> Any:
    graph = importlib.import_module(module).GbomlGraph(horizon)
    nodes, edges, shared = graph.import_all_nodes_and_edges(file)
    graph.add_global_parameters(shared)
    graph.add_nodes_in_model(*nodes)
    graph.add_hyperedges_in_model(*edges)
    graph.build_model()
    return graph


def main() -> None:
    interface, job, file, horizon = sys.argv[1:]
    start = time.perf_counter()
    if interface == "gbomlc":
        model = importlib.import_module("gbomlc").load(file)
        model.stats()
    else:
        graph = graph_of("gboml" if interface == "gboml" else "gbomlc.compat", file, int(horizon))
    report = {"build": time.perf_counter() - start}
    if job == "results" and interface == "gbomlc":
        importlib.import_module("pandas")
        result = model.solve()
        start = time.perf_counter()
        report |= {"entries": result.to_frame().size, "results": time.perf_counter() - start}
    elif job == "results":
        # Any numbers serve, and gboml has no solver that would find these in time.
        solution = importlib.import_module("numpy").random.default_rng(1).random(graph.vector_c.shape[1])
        start = time.perf_counter()
        elements = graph.turn_solution_to_dictionary({}, "optimal", solution, 0.0)["solution"]["elements"]
        report["results"] = time.perf_counter() - start
        report["entries"] = sum(len(v["values"]) for one in elements.values() for v in one["variables"].values())
    print(json.dumps(report))


if __name__ == "__main__":
    main()
