"""`explain`. Each conflict is checked by Debian's glpsol, on rows taken from the exported matrix."""

import os
import re
import shutil
import subprocess

import pytest
from editor import Editor, apply_edits
from harness import CORPUS, GBOMLC, HUB, ROOT, close_to, needs_corpus, run, run_json, write
from mps import read_mps
from solving import model, random_program, require

needs_glpsol = pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")


def holds(folder, rows, kinds):
    """Whether rows, given as (relation, {column: coefficient}), have a solution."""
    names = {c: f"x{i}" for i, c in enumerate({c for _, form in rows for c in form if c})}
    lines = ["Minimize", " 0 unused", "Subject To", " unused >= 0"]
    for relation, form in rows:
        terms = "".join(f" {value:+.17g} {names[c]}\n" for c, value in form.items() if c) or " 0 unused"
        lines.append(f"{terms} {relation.replace('==', '=')} {-form.get(None, 0):.17g}")
    # Branching on free integers may never end, and these tests' numbers are far smaller than the box.
    bounds = {"binary": " 0 <= {} <= 1", "integer": " -30 <= {} <= 30", "continuous": " {} free"}
    lines += ["Bounds", *(bounds[kinds[c]].format(n) for c, n in names.items())]
    whole = [f" {n}" for c, n in names.items() if kinds[c] != "continuous"]
    (folder / "rows.lp").write_text("\n".join([*lines, *(["Generals", *whole] if whole else []), "End", ""]))
    command = ["glpsol", "--lp", folder / "rows.lp", "--nointopt" if whole else "--nopresol", "--nopresol"]
    printed = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True).stdout
    assert re.search("OPTIMAL|HAS NO .*FEASIBLE", printed), printed
    return "HAS NO" not in printed


def verify(folder, path, report, *flags):
    """Asserts that the conflict is infeasible, and minimal if it says so. Returns the number of its rows."""
    run_json("export", path, "-o", folder / "all.mps", *flags)
    relations, forms, kinds = read_mps(folder / "all.mps")
    rows = []
    for entry in report["conflict"]:
        stem = f"{entry['element']}.{entry.get('label', 'line' + str(entry['line']))}"
        rows += [(relations[name], forms[name]) for name in [f"{stem}({i})" for i in entry["indices"]] or [stem]]
    assert report["status"] == "infeasible" and not holds(folder, rows, kinds)
    for left_out in range(len(rows)) if report["minimal"] else []:
        assert holds(folder, rows[:left_out] + rows[left_out + 1 :], kinds), rows[left_out]
    return len(rows)


@needs_glpsol
@pytest.mark.parametrize("integers", [False, True])
@pytest.mark.parametrize("solver", ["cbc", "auto"])
def test_random_programs(tmp_path, solver, integers):
    statuses = []
    for seed in range(int(os.environ.get("GBOMLC_SEEDS", "30"))):
        path = model(tmp_path, *random_program(seed, integers))
        report = run_json("explain", path, "--solver", solver)
        statuses.append(report["status"])
        assert bool(report["ray"]) == bool(report["gains"]) == (report["status"] == "unbounded"), seed
        if report["status"] == "infeasible":
            assert report["minimal"] and verify(tmp_path, path, report) > 0
    assert {"optimal", "infeasible"} <= set(statuses)


@needs_glpsol
@pytest.mark.parametrize("solver", ["cbc", "highs", "gurobi", "cplex", "ipm"])
def test_a_chain_is_folded_into_ranges(tmp_path, solver):
    require(solver)
    rows = ["s[10] <= 0", "s[t+1] <= s[t] + x[t]", "x[t] <= 1", "x[t] >= 0", "s[30] >= 25", "s[t] >= 0"]
    path = model(tmp_path, [": s[T]", ": x[T]"], rows, "min: x[t]", horizon=50)
    report = run_json("explain", path, "--solver", solver)
    assert [entry["ranges"] for entry in report["conflict"]] == ["", "10 to 29", "10 to 29", ""]
    assert verify(tmp_path, path, report) == 42


@pytest.mark.parametrize("solver", ["cbc", "auto"])
def test_integers_without_their_bounds_do_not_hang(tmp_path, solver):
    whole, bounds = [f"integer: {v}" for v in "xyz"], [f"{v} {bound}" for v in "xyz" for bound in (">= 0", "<= 10")]
    report = run_json("explain", model(tmp_path, whole, ["4 * x + 2 * y == 15", *bounds], "min: x"), "--solver", solver)
    assert report["minimal"] and [entry["statement"] for entry in report["conflict"]] == ["4 * x + 2 * y == 15;"]
    rows = ["2 * x - 2 * y + 4 * z >= 0.5", "2 * x - 2 * y + 4 * z <= 1.5"]
    report = run_json("explain", model(tmp_path, whole, [*rows, *bounds], "min: x"), "--solver", solver)
    assert [entry["statement"] for entry in report["conflict"][:2]] == [row + ";" for row in rows]
    assert report["minimal"] == (len(report["conflict"]) == 2)


def test_a_short_conflict_is_preferred(tmp_path):
    rows = ["s[0] <= 0", "s[t+1] <= s[t] + 1", "s[T-1] >= 9999", "x[t] + y[t] <= 1", "x[t] >= 0", "y[77] >= 2"]
    path = model(tmp_path, [": s[T]", ": x[T]", ": y[T]"], rows, "min: x[t]", horizon=300)
    assert [entry["indices"] for entry in run_json("explain", path)["conflict"]] == [[77], [77], []]


@needs_glpsol
def test_a_conflict_that_needs_integrality(tmp_path):
    rows = ["x[t] >= 0", "x[t] <= 10 * on[t]", "x[t] >= 4 * on[t]", "x[5] >= 1", "x[t] <= 3 + y[t]", "y[t] <= 0.5"]
    path = model(tmp_path, [": x[T]", "binary: on[T]", ": y[T]"], rows, "min: x[t]", horizon=24)
    report = run_json("explain", path, "--solver", "cbc")
    assert report["minimal"] and verify(tmp_path, path, report) == 5


FAULTS = {
    "sun at night": (HUB, "electricity[t] <= capacity_factor_PV[t] * capacity;", "electricity[216] >= 1;"),
    "more wind than can be built": (
        HUB,
        "electricity[t] <= capacity_factor_wind[t] * capacity;",
        "electricity[212] >= 600;",
    ),
    "a bound that crosses": (HUB, "hydrogen_stored[t] <= capacity_stock;", "hydrogen_stored[212] <= -1;"),
    "a jump": (HUB, "methane[t] <= methane[t-1] + ramp_rate_up * capacity;", "methane[212] >= methane[211] + 1;"),
    "a store that fills itself": (
        HUB,
        "water_stored[t] <= capacity_stock;",
        "water_stored[213] >= water_stored[212] + capacity_flow + 1;",
    ),
    "a negative purchase": (
        CORPUS / "microgrid" / "microgrid.txt",
        "power_import[t] >= 0;",
        "operating_cost[212] <= -1;",
    ),
    "a battery without charging": (
        CORPUS / "microgrid" / "microgrid.txt",
        "energy[t] <= capacity;",
        "energy[220] >= energy[210] + 5;\ncharge[t] <= 0.1;",
    ),
}


def plant(folder, source, anchor, fault):
    """Writes the model with the fault after the anchor, reading its data in place. Returns it and the fault's line."""
    text = re.sub(r'import "', f'import "{source.parent}/', source.read_text(encoding="utf-8"))
    end = text.index(anchor) + len(anchor)
    return write(folder, {"main.gboml": f"{text[:end]}\n{fault}{text[end:]}"}), text.count("\n", 0, end) + 2


@needs_corpus
@needs_glpsol
@pytest.mark.parametrize("name", FAULTS)
def test_faults_planted_in_the_corpus(tmp_path, name):
    path, line = plant(tmp_path, *FAULTS[name])
    report = run_json("explain", path, "--horizon", 720)
    assert report["minimal"] and line in [entry["line"] for entry in report["conflict"]]
    assert verify(tmp_path, path, report, "--horizon", 720) <= 32


@needs_corpus
def test_the_time_limit_leaves_a_conflict_that_may_not_be_minimal(tmp_path):
    path, line = plant(
        tmp_path,
        HUB,
        "electricity_in[t] <= capacity;\nelectricity_out[t] == efficiency_HVDC * electricity_in[t];",
        "capacity <= 0;",
    )
    report = run_json("explain", path, "--horizon", 2190, "--time-limit", 3, "--solver", "cbc")
    assert (report["status"], report["minimal"]) == ("infeasible", False)
    assert "the conflict may not be minimal" in report["notes"]
    assert line in [entry["line"] for entry in report["conflict"]]


def test_numerics(tmp_path):
    rows = ["1e-7 * x[t] + (1 + 1000 * t) * y >= 5", "x[t] >= 0", "2 * y <= 80", "y >= 0.5"]
    path = model(tmp_path, [": x[T]", ": y"], rows, "min: 3 * x[t] + 2 * y", horizon=4)
    report = run_json("explain", path)
    found = {
        r["kind"]: [(r[end]["value"], r[end]["line"]) for end in ("smallest", "largest")] for r in report["numerics"]
    }
    assert (report["status"], report["numerics"][0]["largest"]["index"]) == ("optimal", 3)
    assert found == {
        "coefficients": [(1e-7, 7), (3001, 7)],
        "right-hand sides": [(5, 7), (5, 7)],
        "bounds": [(0.5, 10), (40, 9)],
        "costs": [(3, 12), (8, 12)],
    }
    assert "too wide" in run("explain", path).stdout


def test_the_examples_of_the_guide(tmp_path):
    guide = (ROOT / "docs" / "explain.md").read_text()
    examples = re.findall(r"```gboml\n(.*?)```\s*```console\n\$ gbomlc explain (\S+)\n(.*?)\.\.\.\n```", guide, re.S)
    assert len(examples) == 2
    for text, name, printed in examples:
        write(tmp_path, {name: text})
        assert run("explain", name, cwd=tmp_path).stdout.startswith(printed)
        assert "gbomlc explain" in run("solve", name, cwd=tmp_path).stderr


def command(editor, document, name, **arguments):
    return editor.request(
        "workspace/executeCommand", {"command": name, "arguments": [{"uri": document.uri, **arguments}]}
    )


def test_linked_diagnostics_clear_on_the_next_edit(tmp_path):
    path = model(tmp_path, [": x", ": y"], ["x + y <= 1", "x >= 0", "y >= 2"], "min: x")
    with Editor(GBOMLC, tmp_path) as editor:
        document = editor.open(path)
        assert [entry["line"] for entry in command(editor, document, "gboml.explain")["conflict"]] == [7, 8, 9]
        editor.until(lambda: document.diagnostics)
        marks = [(d["code"], d["range"]["start"]["line"], len(d["relatedInformation"])) for d in document.diagnostics]
        assert marks in ([("conflict", line, 2)] for line in (6, 7, 8))
        document.replace("min: x", "min: 2 * x")
        assert document.diagnostics == []


@pytest.mark.parametrize(
    "body",
    [
        "internal: x[T]; // bought\n#OBJECTIVES min: x[t];",
        "internal: x;\n#CONSTRAINTS x <= 4;\n#OBJECTIVES min: x;",
        "internal: x[T + 2];\r\n#CONSTRAINTS // limits\r\nx[0] <= 4;\r\n#OBJECTIVES min: x[T + 1];",
    ],
)
def test_the_quick_fix_bounds_the_model(tmp_path, body):
    path = write(tmp_path, {"main.gboml": f"#TIMEHORIZON T = 3;\n#NODE n\n#VARIABLES\n{body}\n"})
    with Editor(GBOMLC, tmp_path) as editor:
        document = editor.open(path)
        ray = command(editor, document, "gboml.explain")["ray"]
        assert [(entry["line"], entry["variable"], entry["direction"]) for entry in ray] == [(4, "n.x", "down")]
        editor.until(lambda: any(d["code"] == "unbounded-ray" for d in document.diagnostics))
        mark = next(d for d in document.diagnostics if d["code"] == "unbounded-ray")
        actions = document.ask("codeAction", range=mark["range"], context={"diagnostics": [mark]})
        fix = next(action for action in actions if ">= 0" in action["title"])
        document.change({"text": apply_edits(document.text, fix["edit"]["changes"][document.uri])})
        assert command(editor, document, "gboml.solve")["objective"] == 0


@pytest.mark.parametrize("solver", ["cbc", "highs", "gurobi", "cplex", "ipm"])
def test_the_server_starts_warm_only_after_edits_of_numbers(tmp_path, solver):
    require(solver)
    rows = ["x[t] + y[t] >= 2 + t", "x[t] <= size", "x[t] >= 0", "y[t] >= 0"]
    path = model(tmp_path, [": x[T]", ": y[T]", ": size"], rows, "min: 3 * y[t] + size", horizon=10)
    edits = [("3 * y", "4 * y", True), ("2 + t", "2.2 + t", True), ("<= size", "<= 1.05 * size", True)]
    with Editor(GBOMLC, tmp_path) as editor:
        document = editor.open(path)
        assert not command(editor, document, "gboml.solve", solver=solver)["warmStarted"]
        for old, new, warm in [*edits, ("x[t] >= 0", "x[t] >= 0.5 * size", False)]:
            document.replace(old, new)
            result = command(editor, document, "gboml.solve", solver=solver)
            cold = run_json("solve", write(tmp_path, {"cold.gboml": document.text}), "--solver", "cbc")
            assert (result["warmStarted"], result["objective"]) == (warm, close_to(cold["objective"])), new
