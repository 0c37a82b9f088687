"""What the tests of `sweep` share."""

import csv
import random

# The plant is built for the peak of 30, and burns fuel for 60 units: 30 * capex + 60 * fuel.
MODEL = """#TIMEHORIZON T = 3;
#GLOBAL fuel = 2;
#NODE PLANT
#PARAMETERS capex = 3; limit = 50; lifetime = 1;
#VARIABLES internal: capacity; external: power[T];
#CONSTRAINTS power[t] <= capacity; capacity <= limit;
#OBJECTIVES min: capex / lifetime * capacity; min: global.fuel * power[t];
#HYPEREDGE GRID
#PARAMETERS load = import "load.csv";
#CONSTRAINTS PLANT.power[t] == load[t];
"""
FILES = {"plant.gboml": MODEL, "load.csv": "10\n30\n20\n"}


def summary(folder):
    with open(folder / "summary.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def objectives(folder):
    """By scenario; the status where there is none."""
    rows = summary(folder)
    return {row["scenario"]: round(float(row["objective"]), 6) if row["objective"] else row["status"] for row in rows}


def stamps(folder):
    """Tells which results were written again: each writing makes a new file."""
    return {path.stem: (path.stat().st_ino, path.stat().st_mtime_ns) for path in (folder / "results").glob("*.json")}


def hard_model():
    """Splitting seven lists into equal halves keeps any solver busy for hours, though solutions come at once."""
    weights = ",".join(map(str, random.Random(1).choices(range(100), k=420)))
    return f"""#TIMEHORIZON T = 1;
#NODE n #PARAMETERS w = {{{weights}}};
#VARIABLES internal binary: x[60]; internal: miss[7];
#CONSTRAINTS
sum(w[60*j+i] * (x[i] - 0.5) for i in [0:59]) <= miss[j] for j in [0:6];
sum(w[60*j+i] * (0.5 - x[i]) for i in [0:59]) <= miss[j] for j in [0:6];
#OBJECTIVES min: miss[j] for j in [0:6];
"""
