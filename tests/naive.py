"""The language as its reference words it, one candidate and one term at a time, on the generator's trees."""

import math
import operator
from collections import Counter

COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Overrun(Exception):
    pass


def mentions(expression, test):
    return isinstance(expression, tuple) and (test(expression) or any(mentions(part, test) for part in expression))


class Naive:
    """Always lenient. A linear form is {column name: coefficient}, with the constant under None."""

    def __init__(self, generator):
        self.horizon = generator.horizon
        self.kinds, self.rows, self.cost = {}, {}, Counter()
        self.faults = set()  # (statement, "index" or "value")
        self.dropping = set()
        self.visit([generator.root])

    def columns_of(self, chain, variable):
        _, size, link = chain[-1].variables[variable]
        if link:
            return self.columns_of([*chain, next(c for c in chain[-1].children if c.name == link[0])], link[1])
        stem = ".".join([block.name for block in chain[1:]] + [variable])
        return [f"{stem}({i})" for i in range(self.horizon)] if size else [stem]

    def visit(self, chain):
        block = chain[-1]
        for child in block.children:
            self.visit([*chain, child])
        for variable, (kind, _, _) in block.variables.items():
            for column in self.columns_of(chain, variable):
                self.kinds[column] = max(
                    self.kinds.get(column, kind), kind, key=["continuous", "integer", "binary"].index
                )
        for statement in block.statements:
            self.expand(chain, statement, ".".join([b.name for b in chain[1:]] + [statement.label]))

    def expand(self, chain, statement, stem):
        parts = ("all", statement.left, statement.right, statement.where)
        if statement.loop:
            candidates = [{"h": value} for value in self.range(chain, statement.loop, {})]
        elif mentions(parts, lambda e: e[0] == "name" and e[2] == "t"):
            candidates = [{"t": value} for value in range(self.horizon)]
        else:
            candidates = [{}]
        kept = dropped = 0
        for indices in candidates:
            self.failed = False
            try:
                passes = not statement.where or self.holds(chain, statement.where, indices)
                row = self.form(chain, ("-", statement.left, statement.right), indices) if passes else None
            except Overrun:
                dropped += 1
                continue
            if self.failed:
                self.faults.add((stem, "value"))
            if row is None:
                continue
            kept += 1
            if statement.relation in ("min", "max"):
                self.cost.update(
                    {key: value * (-1 if statement.relation == "max" else 1) for key, value in row.items()}
                )
            else:
                suffix = "".join(f"({value})".replace("-", "m") for value in indices.values())
                self.rows[stem + suffix] = (statement.relation, row)
        if dropped and (kept == 0 if statement.loop else candidates == [{}] and self.overruns_in_sum(chain, parts)):
            self.faults.add((stem, "index"))
        elif dropped:
            self.dropping.add(stem)

    def overruns_in_sum(self, chain, expression):
        if not isinstance(expression, tuple):
            return False
        if expression[0] != "sum":
            return any(self.overruns_in_sum(chain, part) for part in expression)
        try:
            self.form(chain, expression, {})
        except Overrun:
            return mentions(expression, lambda e: e[0] == "name" and e[2] in "sxyz")
        return False

    def range(self, chain, loop, indices):
        first, step, last = (round(self.value(chain, part, indices)) for part in loop[1:])
        return range(first, last + 1, step)

    def holds(self, chain, condition, indices):
        kind, *parts = condition
        if kind in COMPARISONS:
            return COMPARISONS[kind](*(self.value(chain, part, indices) for part in parts))
        truths = (self.holds(chain, part, indices) for part in parts)
        return {"and": all, "or": any, "not": lambda one: not next(one)}[kind](truths)

    def value(self, chain, expression, indices):
        return self.form(chain, expression, indices)[None]

    def entry(self, chain, entries, index, indices):
        position = self.value(chain, index, indices)
        position = round(position) if abs(position - round(position)) <= 1e-9 else math.floor(position)
        if not 0 <= position < len(entries):
            raise Overrun
        return entries[position]

    def name(self, chain, qualifier, text, index, indices):
        if not qualifier and (text == "T" or text in indices):
            return {None: indices.get(text, self.horizon)}
        outer = [chain[: i + 1] for i, block in enumerate(chain) if block.name == qualifier]
        beside = [[*chain[:-1], block] for block in chain[-2].children if block.name == qualifier]
        home = (outer + beside + [chain])[0]
        if text in home[-1].variables:
            columns = self.columns_of(home, text)
            return {None: 0, columns[0] if index is None else self.entry(chain, columns, index, indices): 1}
        definition = home[-1].parameters[text]
        return {
            None: self.value(home, definition, {}) if index is None else self.entry(chain, definition, index, indices)
        }

    def form(self, chain, expression, indices):
        if not isinstance(expression, tuple):
            return {None: float(expression)}
        kind, *parts = expression
        if kind == "name":
            return self.name(chain, *parts, indices)
        if kind == "sum":
            body, loop, where = parts
            total = Counter({None: 0.0})
            for value in self.range(chain, loop, indices):
                inner = {**indices, loop[0]: value}
                if not where or self.holds(chain, where, inner):
                    total.update(self.form(chain, body, inner))
            return dict(total)
        a, *rest = (self.form(chain, part, indices) for part in parts)
        b = rest[0] if rest else None
        if kind == "neg":
            return {key: -value for key, value in a.items()}
        if kind in ("+", "-"):
            return {key: a.get(key, 0) + (b.get(key, 0) if kind == "+" else -b.get(key, 0)) for key in a | b}
        if kind == "*":
            a, b = (a, b) if len(b) == 1 else (b, a)
            return {key: value * b[None] for key, value in a.items()}
        try:
            if kind == "/":
                return {key: value / b[None] for key, value in a.items()}
            if kind == "**":
                return {None: math.pow(a[None], b[None])}
            return {None: a[None] - b[None] * math.floor(a[None] / b[None])}
        except (ZeroDivisionError, ValueError, OverflowError):
            # The row may still be dropped, and then the fault does not count.
            self.failed = True
            return {None: math.nan}
