"""Times `auto` against each single solver on every corpus model, and against Cbc on the hub."""

import argparse

from common import HUB, conclude, corpus_models, timed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--horizon", type=int, default=720)
    parser.add_argument("--only", default="", help="a part of the models' paths")
    options = parser.parse_args()
    solvers = [entry["name"] for entry in timed("solvers")[1]["solvers"] if entry["available"]]
    met = True
    for model in corpus_models():
        if options.only not in str(model):
            continue
        common = ["solve", model, "--horizon", options.horizon]
        auto, answer = timed(*common)
        # A solver that takes longer than `auto` cannot be the one to beat, so it is stopped there.
        times = {}
        for solver in solvers:
            limit = 600 if solver == "cbc" and model == HUB else auto
            seconds, result = timed(*common, "--solver", solver, "--time-limit", limit)
            if result["status"] == "optimal":
                times[solver] = seconds
                met &= abs(result["objective"] - answer["objective"]) <= 2e-6 * max(1, abs(answer["objective"]))
        met &= answer["status"] == "optimal" and auto <= 1.5 * min(times.values(), default=auto) + 0.5
        singles = ", ".join(f"{solver} {seconds:.2f} s" for solver, seconds in times.items()) or "none as fast"
        print(f"{model.name:28} auto {auto:6.2f} s ({answer['solver']}); {singles}", flush=True)
        if model == HUB:
            print(f"{'':28} {times.get('cbc', 600) / auto:.0f} times faster than cbc; the target is 3")
            met &= times.get("cbc", 600) >= 3 * auto
    conclude(met)


if __name__ == "__main__":
    main()
