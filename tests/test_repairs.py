"""The repairs that `explain` leads with, each tried as a user would: through `--set` or the quick fix."""

import json

import pytest
from editor import Editor, apply_edits
from harness import GBOMLC, HUB, close_to, needs_corpus, run, run_json, write

ISLAND = """#TIMEHORIZON T = 3;
#NODE TURBINE
#PARAMETERS largest = 5; wind = {0.9, 0.4, 0.6}; price = 2;
#VARIABLES internal: size; external: power[T];
#CONSTRAINTS size <= largest; power[t] <= wind[t] * size;
#OBJECTIVES min: price * size;
#NODE VILLAGE
#PARAMETERS load = 3; efficiency = 0.5;
#VARIABLES external: power[T];
#CONSTRAINTS efficiency * power[t] == load;
#HYPEREDGE CABLE
#CONSTRAINTS TURBINE.power[t] == VILLAGE.power[t];
"""


def changes_of(report):
    return [{change["path"]: change["to"] for change in repair["changes"]} for repair in report["repairs"]]


def check_repairs(path, report, *flags):
    """Each works, gives its objective, and does not go much further than it must."""
    assert 1 <= len(report["repairs"]) <= 3
    for repair in report["repairs"]:
        sets = [f"--set={change['path']}={change['to']!r}" for change in repair["changes"]]
        assert run_json("solve", path, *flags, *sets)["objective"] == pytest.approx(repair["objective"], rel=1e-5)
        for change in repair["changes"]:
            short = f"--set={change['path']}={change['to'] - 0.01 * (change['to'] - change['from'])!r}"
            others = [one for one in sets if not one.startswith(f"--set={change['path']}=")]
            assert run_json("solve", path, *flags, *others, short, status=3)["status"] == "infeasible"


def test_limits_and_demands_are_repaired_before_physical_constants(tmp_path):
    path = write(tmp_path, {"main.gboml": ISLAND})
    report = run_json("explain", path)
    assert changes_of(report) in (
        [{"TURBINE.largest": 15}, {"VILLAGE.load": 1}],
        [{"VILLAGE.load": 1}, {"TURBINE.largest": 15}],
    )
    check_repairs(path, report)
    text = run("explain", path).stdout
    assert text.index("raise `TURBINE.largest` from 5 to at least 15") < text.index("size <= largest")


def test_a_derived_limit_is_repaired_through_the_number_that_was_written(tmp_path):
    text = """#GLOBAL radius = 2;
#NODE n
#PARAMETERS area = global.radius ** 2;
#VARIABLES internal: x;
#CONSTRAINTS x <= area; x >= 9;
#OBJECTIVES min: x;
"""
    path = write(tmp_path, {"main.gboml": text})
    assert changes_of(run_json("explain", path)) == [{"global.radius": 3}]


def test_two_faults_take_one_repair_of_two_changes(tmp_path):
    text = """#NODE n
#PARAMETERS a = 1; b = 2;
#VARIABLES internal: x; internal: y;
#CONSTRAINTS x <= a; x >= 3; y <= b; y >= 7;
#OBJECTIVES min: x + y;
"""
    path = write(tmp_path, {"main.gboml": text})
    report = run_json("explain", path)
    assert changes_of(report) == [{"n.a": 3, "n.b": 7}]
    check_repairs(path, report)


def test_a_coefficient_serves_where_no_limit_does(tmp_path):
    text = """#NODE n
#PARAMETERS efficiency = 0.5;
#VARIABLES internal: x;
#CONSTRAINTS x <= 10; efficiency * x >= 8;
#OBJECTIVES min: x;
"""
    path = write(tmp_path, {"main.gboml": text})
    report = run_json("explain", path)
    assert changes_of(report) == [{"n.efficiency": pytest.approx(0.8, rel=2e-3)}]
    check_repairs(path, report)


def test_whole_numbers_are_repaired_too(tmp_path):
    text = """#NODE n
#PARAMETERS room = 7;
#VARIABLES internal integer: units;
#CONSTRAINTS 4 * units <= room; 4 * units >= 5;
#OBJECTIVES min: units;
"""
    assert changes_of(run_json("explain", write(tmp_path, {"main.gboml": text}))) == [{"n.room": 8}]


def test_without_a_parameter_it_names_the_constraint_the_amount_and_the_hours(tmp_path):
    text = """#TIMEHORIZON T = 6;
#NODE n
#VARIABLES internal: x[T];
#CONSTRAINTS
x[t] == t;
x[t] <= 3;
#OBJECTIVES min: x[t];
"""
    report = run_json("explain", write(tmp_path, {"main.gboml": text}))
    (relaxation,) = report["relaxations"]
    assert report["repairs"] == []
    assert (relaxation["line"], relaxation["indices"]) in [(5, [4, 5]), (6, [4, 5])]
    assert (abs(relaxation["largest"]), relaxation["total"]) == (close_to(2), close_to(3))


def fixes_after_explaining(editor, document):
    report = editor.answer(document.command("explain"))
    editor.until(lambda: any(d["code"] == "conflict" for d in document.diagnostics))
    (mark,) = [d for d in document.diagnostics if d["code"] == "conflict"]
    actions = document.ask("codeAction", range=mark["range"], context={"diagnostics": [mark]})
    return report, [action for action in actions if action["title"].startswith(("Raise", "Lower"))]


def apply(document, fix):
    document.change({"text": apply_edits(document.text, fix["edit"]["changes"][document.uri])})


def test_each_quick_fix_makes_the_model_feasible(tmp_path):
    path = write(tmp_path, {"main.gboml": ISLAND})
    with Editor(GBOMLC, tmp_path) as editor:
        document = editor.open(path)
        report, fixes = fixes_after_explaining(editor, document)
        assert len(fixes) == 2
        for fix, repair in zip(fixes, report["repairs"], strict=True):
            document.change({"text": ISLAND})
            apply(document, fix)
            assert document.solve()["objective"] == close_to(repair["objective"])


@pytest.mark.parametrize(
    ("old", "new", "path"),
    [("load = 1", "load = 1.1", "VILLAGE.load"), ("efficiency = 0.5", "efficiency = 0.2", "VILLAGE.efficiency")],
)
def test_what_was_edited_since_the_last_good_run_comes_first(tmp_path, old, new, path):
    with Editor(GBOMLC, tmp_path) as editor:
        document = editor.open(write(tmp_path, {"main.gboml": ISLAND.replace("load = 3", "load = 1")}))
        assert document.solve()["status"] == "optimal"
        document.replace(old, new)
        first = fixes_after_explaining(editor, document)[0]["repairs"][0]
        assert (first["changes"][0]["path"], first["edited"]) == (path, True)


def test_a_quick_fix_changes_one_import_and_leaves_the_library(tmp_path):
    library = """#NODE unit
#PARAMETERS largest = 2;
#VARIABLES external: x;
#CONSTRAINTS x <= largest;
#OBJECTIVES min: -x;
"""
    main = """#NODE A = import unit from "library.gboml";
#NODE B = import unit from "library.gboml";
#HYPEREDGE NEED
#CONSTRAINTS A.x >= 6;
"""
    with Editor(GBOMLC, tmp_path) as editor:
        document = editor.open(write(tmp_path, {"main.gboml": main, "library.gboml": library}))
        (fix,) = fixes_after_explaining(editor, document)[1]
        assert list(fix["edit"]["changes"]) == [document.uri]
        apply(document, fix)
        assert document.solve()["objective"] == close_to(-8)


@needs_corpus
def test_the_hub_with_too_little_room_for_wind_and_sun():
    small = ("WIND_PLANTS.max_capacity", "SOLAR_PV_PLANTS.max_capacity")
    report = run_json("explain", HUB, "--horizon=168", *(f"--set={path}=1" for path in small))
    assert any("WIND_PLANTS.max_capacity" in changes for changes in changes_of(report))
    for repair in report["repairs"]:
        values = dict.fromkeys(small, 1) | {change["path"]: change["to"] for change in repair["changes"]}
        solved = run_json("solve", HUB, "--horizon=168", *(f"--set={path}={to!r}" for path, to in values.items()))
        assert solved["objective"] == pytest.approx(repair["objective"], rel=1e-4)


def test_an_equation_gets_all_the_digits(tmp_path):
    text = """#TIMEHORIZON T = 3; #NODE A #PARAMETERS stock = 10; use = {1.111111, 7.3, 2}; #VARIABLES internal: p[T];
    #CONSTRAINTS p[t] == use[t]; sum(p[i] for i in [0:T-1]) == stock; #OBJECTIVES min: p[t];"""
    report = json.loads(run("explain", write(tmp_path, {"main.gboml": text}), "--format", "json").stdout)
    assert changes_of(report) == [{"A.stock": 10.411111}]
