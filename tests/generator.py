"""Seeded random models, as trees for the naive evaluator and as text for the compiler.

An expression is a number, or a tuple: ("name", qualifier, name, index), ("neg", a), (operator, a, b), or
("sum", body, loop, where). A loop is (index, first, step, last).
"""

import random
from dataclasses import dataclass, field


@dataclass
class Statement:
    label: str
    left: object
    relation: str  # or "min", "max"
    right: object = 0
    loop: tuple | None = None
    where: tuple | None = None


@dataclass
class Block:
    name: str
    is_node: bool = True
    parameters: dict = field(default_factory=dict)  # name: expression, or a list of numbers
    variables: dict = field(default_factory=dict)  # name: (kind, size or None, (child, name) or None)
    children: list = field(default_factory=list)
    statements: list = field(default_factory=list)


def name(text, index=None, qualifier=None):
    return ("name", qualifier, text, index)


class Generator:
    """With `plain`, it keeps to what the Python compiler gets right."""

    def __init__(self, seed, plain=False):
        self.rng, self.plain = random.Random(seed), plain
        self.horizon = self.rng.choice([6, 9, 24] if plain else [1, 2, 5, 9, 30, 61, 150])
        self.root = Block("global", parameters={"g": self.number(), "w": self.series(self.horizon)})
        self.root.children = self.siblings([], 0)

    def chance(self, probability):
        return self.rng.random() < probability

    def number(self):
        return self.rng.choice([1, 2, 3, 0.5, 0.1, 7.25, 49])

    def series(self, length):
        return [self.rng.choice([0, 1, 2, 3, 4.5, -1.25]) for _ in range(length)]

    def siblings(self, ancestors, depth):
        nodes = [self.node(f"n{depth}{i}", ancestors, depth) for i in range(self.rng.randint(1, 2))]
        edge = Block(f"e{depth}", is_node=False, parameters={"p": self.number()})
        self.enter(edge, ancestors, [(n.name, v, size) for n in nodes for v, (_, size, _) in n.variables.items()])
        edge.statements = [self.statement(f"c{i}") for i in range(self.rng.randint(1, 2))]
        return [*nodes, edge]

    def node(self, label, ancestors, depth):
        node = Block(label)
        node.parameters = {
            "p": ("+", ("*", self.number(), name("g", None, "global")), self.number()),
            "d": self.series(self.horizon + (0 if self.plain else self.rng.choice([0, 0, 2, -self.horizon // 2 + 1]))),
            "slot": [self.rng.randrange(self.horizon + (not self.plain)) for _ in range(self.horizon)],
        }
        kinds = ["continuous", "continuous", "integer", "binary"]
        node.variables = {v: (self.rng.choice(kinds), size, None) for v, size in [("s", None), ("x", "T"), ("y", "T")]}
        if depth < 2 and self.chance(0.3):
            node.children = self.siblings([*ancestors, node], depth + 1)
            child = node.children[0]
            kind = child.variables["x"][0] if self.plain else self.rng.choice(kinds)
            node.variables["z"] = (kind, "T", (child.name, "x"))
        self.enter(node, ancestors, [(None, v, size) for v, (_, size, _) in node.variables.items()])
        node.statements = [self.statement(f"c{i}") for i in range(self.rng.randint(1, 3))]
        node.statements.append(self.statement("o", self.rng.choice(["min", "max"])))
        return node

    def enter(self, block, ancestors, variables):
        outer = [] if self.plain else ancestors
        self.scalars = [name("p"), name("g", None, "global"), *(name("p", None, a.name) for a in outer)]
        self.vectors = [("global", "w"), *([(None, "d")] if block.is_node else []), *((a.name, "d") for a in outer)]
        self.has_slots, self.variables = block.is_node, variables

    def index(self, indices):
        rng, k = self.rng, self.rng.randint(1, 4)
        if not indices:
            return rng.choice([0, ("-", name("T"), 1)])
        i = name(indices[-1] if self.plain else rng.choice(indices))
        forms = [i, i, i, ("+", i, k), ("-", i, k), ("mod", ("+", i, k), name("T")), ("mod", i, k + 1)]
        if not self.plain:
            j = name(rng.choice(indices))
            forms += [i, ("-", i, j), ("+", ("*", k, i), j), ("/", i, k), ("/", ("-", i, ("mod", i, k)), k)]
            forms += [("-", ("-", name("T"), 1), i), ("mod", ("*", i, j), k + 2), ("*", ("*", i, 0.1), 10)]
            forms += [name("slot", i)] if self.has_slots else []
        return rng.choice(forms)

    def factor(self, indices, depth=0):
        choice = self.rng.random()
        if choice < 0.3 or depth > 2:
            return self.number()
        if choice < 0.5:
            return self.rng.choice(self.scalars)
        if choice < 0.7:
            qualifier, vector = self.rng.choice(self.vectors)
            return name(vector, self.index(indices), qualifier)
        if choice < 0.78 and indices:
            return name(indices[-1])
        a, b = self.factor(indices, depth + 1), self.factor(indices, depth + 1)
        if self.plain:
            return (self.rng.choice("+-*"), a, b)
        if choice < 0.83 and len(indices) < 3:
            return self.sum(indices, lambda inner: self.factor(inner, depth + 1))
        safe = [("+", a, b), ("-", a, b), ("*", a, b), ("neg", a), ("**", a, 2), ("mod", a, 3), ("/", a, self.number())]
        return self.rng.choice([("/", a, b), ("**", a, -0.5)] if self.chance(0.06) else safe)

    def condition(self, indices, depth=0):
        if depth < 2 and self.chance(0.35):
            a, b = self.condition(indices, depth + 1), self.condition(indices, depth + 1)
            return self.rng.choice([("and", a, b), ("or", a, b), *([] if self.plain else [("not", a)])])
        i = name(self.rng.choice(indices))
        left = (
            [i, i]
            if self.plain
            else [i, i, ("mod", i, self.rng.randint(2, 7)), self.index(indices), self.factor(indices, 2)]
        )
        right = [
            self.rng.randrange(6),
            ("-", name("T"), 3),
            *([] if self.plain else [name(self.rng.choice(indices)), 2.5]),
        ]
        return (self.rng.choice(["==", "!=", "<", "<=", ">", ">="]), self.rng.choice(left), self.rng.choice(right))

    def sum(self, indices, make_body):
        index = "ijkl"[len(indices)]
        ranges = [(0, 1, 2), (1, 2, 4)]
        if not self.plain:
            ranges += [(0, 1, ("-", name("T"), 1))] if self.horizon < 40 and len(indices) < 2 else [(-1, 1, 1.5)]
            if indices:
                outer = name(indices[-1])
                ranges += [(("-", outer, 2), 1, outer), (0, 1, ("mod", outer, 4)), (outer, 3, ("+", outer, 4))]
                ranges += [(0, 1, outer), (0, 1, ("/", outer, 2))] if len(indices) < 2 else []
        inner = [*indices, index]
        where = self.condition(inner) if not self.plain and self.chance(0.3) else None
        return ("sum", make_body(inner), (index, *self.rng.choice(ranges)), where)

    def variable(self, indices, vector=False):
        qualifier, variable, size = self.rng.choice([v for v in self.variables if v[2] or not vector])
        return name(variable, self.index(indices) if size else None, qualifier)

    def affine(self, indices, depth=0):
        choice = self.rng.random()
        if choice < 0.35 or depth > 2:
            return self.variable(indices)
        if choice < 0.47 and len(indices) < 3:
            if self.plain:
                return self.sum(indices, lambda inner: (*self.variable(inner, True)[:3], name(inner[-1])))
            return self.sum(indices, lambda inner: self.affine(inner, depth + 1))
        a, b, c = self.affine(indices, depth + 1), self.affine(indices, depth + 1), self.factor(indices, 1)
        return self.rng.choice(
            [("+", a, b), ("-", a, b), ("*", c, a), ("*", a, c), ("+", a, c), ("neg", a), ("/", a, self.number())]
        )

    def statement(self, label, sense=None):
        style = self.rng.choice(["automatic", "automatic", "automatic", "for", "single"])
        indices = {"automatic": ["t"], "for": ["h"], "single": []}[style]
        statement = Statement(label, self.affine(indices), sense or self.rng.choice(["==", "<=", ">="]))
        if self.plain and indices:
            qualifier, variable, _ = next(v for v in self.variables if v[2])
            statement.left = ("+", statement.left, name(variable, name(indices[0]), qualifier))
        if not sense:
            statement.right = self.affine(indices) if self.chance(0.4) else self.factor(indices)
        if style == "for":
            first = 0 if self.plain else self.rng.choice([0, 1, 4, -2])
            statement.loop = ("h", first, self.rng.choice([1, 1, 2, 5]), ("-", name("T"), self.rng.choice([1, 5])))
        if indices and self.chance(0.4) and not (self.plain and sense):
            statement.where = self.condition(indices)
        return statement

    def text(self):
        lines = [f"#TIMEHORIZON T = {self.horizon};", "#GLOBAL", *parameter_lines(self.root)]
        return "\n".join(lines + [line for block in self.root.children for line in block_lines(block)]) + "\n"


PRECEDENCE = {"or": 1, "and": 2, "not": 3, "+": 5, "-": 5, "*": 6, "/": 6, "neg": 7, "**": 8}


def spell(expression, level=0):
    """With only the brackets that are needed, so that precedence is tested too."""
    if not isinstance(expression, tuple):
        return f"({expression})" if expression < 0 and level > 7 else str(expression)
    kind, *parts = expression
    if kind == "name":
        qualifier, text, index = parts
        return (f"{qualifier}." if qualifier else "") + text + ("" if index is None else f"[{spell(index)}]")
    if kind == "sum":
        return f"sum({spell(parts[0])}{clauses(*parts[1:])})"
    if kind == "mod":
        return f"mod({spell(parts[0])}, {spell(parts[1])})"
    own = PRECEDENCE.get(kind, 4)
    if len(parts) == 1:
        text = ("-" if kind == "neg" else "not ") + spell(parts[0], own)
    else:
        text = f"{spell(parts[0], own)} {kind} {spell(parts[1], own + 1)}"
    return f"({text})" if own < level else text


def clauses(loop, where):
    text = ""
    if loop:
        index, first, step, last = loop
        text = f" for {index} in [{spell(first)}:{'' if step == 1 else f'{step}:'}{spell(last)}]"
    return text + (f" where {spell(where)}" if where else "")


def parameter_lines(block):
    for parameter, value in block.parameters.items():
        yield (
            f"{parameter} = "
            + ("{" + ", ".join(map(str, value)) + "}" if isinstance(value, list) else spell(value))
            + ";"
        )


def block_lines(block):
    yield from [f"#{'NODE' if block.is_node else 'HYPEREDGE'} {block.name}", "#PARAMETERS", *parameter_lines(block)]
    for child in block.children:
        yield from block_lines(child)
    if block.is_node:
        yield "#VARIABLES"
    for variable, (kind, size, link) in block.variables.items():
        yield f"external {kind}: {variable}" + ("[T]" if size else "") + (f" <- {'.'.join(link)}[T];" if link else ";")
    yield "#CONSTRAINTS"
    for s in block.statements:
        if s.relation in ("min", "max"):
            yield from ["#OBJECTIVES", f"{s.relation} {s.label}: {spell(s.left)}{clauses(s.loop, s.where)};"]
        else:
            yield f"{s.label}: {spell(s.left)} {s.relation} {spell(s.right)}{clauses(s.loop, s.where)};"
