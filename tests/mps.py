"""Reads back the MPS files that `export` writes."""

from collections import defaultdict


def read_mps(path):
    """Returns {row: relation}, {row: {column: coefficient}} with the constant under None, and {column: kind}."""
    relations, rows, kinds, integer = {}, defaultdict(dict), {}, False
    for line in path.read_text().splitlines():
        words = line.split()
        if not line.startswith(" "):
            section = words[0]
        elif section == "ROWS" and words[0] != "N":
            relations[words[1]] = {"E": "==", "L": "<=", "G": ">="}[words[0]]
        elif section == "COLUMNS" and words[0] == "marker":
            integer = words[2] == "'INTORG'"
        elif section == "COLUMNS" and words[0] == "objective_constant":
            rows["cost"][None] = float(words[2])
        elif section == "COLUMNS":
            assert words[0] not in rows[words[1]], f"{words[0]} is twice in {words[1]}"
            rows[words[1]][words[0]] = float(words[2])
            kinds[words[0]] = "integer" if integer else "continuous"
        elif section == "RHS":
            rows[words[1]][None] = -float(words[2])
        elif section == "BOUNDS" and words[0] == "BV":
            kinds[words[2]] = "binary"
    return relations, rows, kinds


def same_form(ours, theirs):
    """Terms that cancel may leave rounding dust on either side."""
    dust = 1e-9 * max([1, *map(abs, theirs.values())])
    return all(abs(ours.get(key, 0) - theirs.get(key, 0)) <= dust for key in ours.keys() | theirs.keys())
