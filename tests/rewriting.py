"""Linear programs as plain data, ways to restate one without changing its optimum, and HiGHS as the judge."""

import copy
import gzip
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

import highspy

INF = math.inf


@dataclass
class Column:
    cost: float
    lower: float = -INF
    upper: float = INF


@dataclass
class Row:
    terms: dict[int, float]
    lower: float
    upper: float


@dataclass
class Program:
    """Minimises the columns' costs plus the offset."""

    columns: list[Column]
    rows: list[Row]
    offset: float = 0

    def add(self, column):
        self.columns.append(column)
        return len(self.columns) - 1


def quiet_highs():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def read_program(path):
    """Reads an MPS file, gzipped or not."""
    highs = quiet_highs()
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "model.mps")
        plain.write_bytes(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())
        assert highs.readModel(str(plain)) != highspy.HighsStatus.kError
    highs.ensureColwise()
    lp = highs.getLp()
    sign = -1 if lp.sense_ == highspy.ObjSense.kMaximize else 1
    columns = [
        Column(sign * float(c), *box) for c, *box in zip(lp.col_cost_, lp.col_lower_, lp.col_upper_, strict=True)
    ]
    rows = [Row({}, *box) for box in zip(lp.row_lower_, lp.row_upper_, strict=True)]
    start, index, value = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    for j in range(len(columns)):
        for k in range(start[j], start[j + 1]):
            rows[index[k]].terms[j] = value[k]
    return Program(columns, rows, sign * lp.offset_)


def judge(program):
    """The status and the optimum, according to the simplex method of HiGHS."""
    highs = quiet_highs()
    for column in program.columns:
        highs.addCol(column.cost, column.lower, column.upper, 0, [], [])
    for row in program.rows:
        highs.addRow(row.lower, row.upper, len(row.terms), list(row.terms), list(row.terms.values()))
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    return status, highs.getInfo().objective_function_value + program.offset if status == "optimal" else None


def as_gboml(program):
    def linear(terms):
        return " + ".join(f"({a!r}) * x[{j}]" for j, a in terms.items()) or "0 * x[0]"

    def limits(text, box):
        sides = [("==", box.lower)] if box.lower == box.upper else [(">=", box.lower), ("<=", box.upper)]
        return [f"{text} {relation} {side!r};" for relation, side in sides if math.isfinite(side)]

    lines = ["#TIMEHORIZON T = 1;", "#NODE n", f"#VARIABLES internal: x[{len(program.columns)}];", "#CONSTRAINTS"]
    lines += [line for j, column in enumerate(program.columns) for line in limits(f"x[{j}]", column)]
    lines += [line for row in program.rows for line in limits(linear(row.terms), row)]
    costs = {j: column.cost for j, column in enumerate(program.columns) if column.cost}
    return "\n".join([*lines, f"#OBJECTIVES min: {linear(costs)} + ({program.offset!r});", ""])


def stretch(box, factor):
    box.lower, box.upper = sorted([box.lower * factor, box.upper * factor])


def rescale(program, chance, decades=2):
    """Gives each column and row another unit and sign."""

    def factor():
        return chance.choice([-1, 1]) * 10 ** chance.uniform(-decades, decades)

    units = [factor() for _ in program.columns]
    for column, unit in zip(program.columns, units, strict=True):
        column.cost *= unit
        stretch(column, 1 / unit)
    for row in program.rows:
        unit = factor()
        row.terms = {j: a * units[j] * unit for j, a in row.terms.items()}
        stretch(row, unit)


def permute(program, chance):
    order = chance.sample(range(len(program.columns)), len(program.columns))
    place = {old: new for new, old in enumerate(order)}
    program.columns = [program.columns[old] for old in order]
    for row in program.rows:
        row.terms = {place[j]: a for j, a in row.terms.items()}
    chance.shuffle(program.rows)


def add_slacks(program, chance):
    for row in program.rows:
        if row.lower < row.upper and chance.random() < 0.5:
            row.terms[program.add(Column(0, row.lower, row.upper))] = -1
            row.lower = row.upper = 0


def split_equations(program, chance):
    for row in list(program.rows):
        if row.lower == row.upper and chance.random() < 0.3:
            program.rows.append(Row({j: 3 * a for j, a in row.terms.items()}, 3 * row.lower, INF))
            row.lower = -INF


def add_dependent_rows(program, chance):
    equations = [row for row in program.rows if row.lower == row.upper]
    for _ in range(len(equations) // 10):
        first, second = chance.sample(equations, 2)
        terms = {j: first.terms.get(j, 0) + 2 * second.terms.get(j, 0) for j in first.terms | second.terms}
        side = first.lower + 2 * second.lower
        program.rows.append(Row({j: a for j, a in terms.items() if a}, side, side))


def hold_cost_in_a_variable(program, chance):
    terms = {j: column.cost for j, column in enumerate(program.columns) if column.cost}
    for column in program.columns:
        column.cost = 0
    terms[program.add(Column(1))] = -1
    program.rows.append(Row(terms, chance.choice([0, -INF]), 0))


def add_huge_bounds(program, chance):
    for column in program.columns:
        column.upper = min(column.upper, chance.choice([1e12, 1e15, INF]))


REWRITES = [add_slacks, split_equations, add_dependent_rows, hold_cost_in_a_variable, rescale, add_huge_bounds, permute]


def rewritten(program, chance, rewrites=None):
    """A copy after the given rewrites, or else after a random half of them all."""
    result = copy.deepcopy(program)
    for rewrite in rewrites or [rewrite for rewrite in REWRITES if chance.random() < 0.5]:
        rewrite(result, chance)
    return result


def dual_of(program):
    """Its optimum is minus that of the program."""
    dual = Program([], [Row({}, column.cost, column.cost) for column in program.columns], -program.offset)
    bounds = [Row({j: 1}, column.lower, column.upper) for j, column in enumerate(program.columns)]
    for row in program.rows + bounds:
        sides = [(row.lower, -INF, INF)] if row.lower == row.upper else [(row.lower, 0, INF), (row.upper, -INF, 0)]
        for side, lower, upper in sides:
            if math.isfinite(side):
                price = dual.add(Column(-side, lower, upper))
                for j, a in row.terms.items():
                    dual.rows[j].terms[price] = a
    return dual
