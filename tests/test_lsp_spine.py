"""A modeller's first session, on the hub at its full horizon and on the example."""

import pytest
from editor import Editor, text_of
from harness import EXAMPLE, GBOMLC, HUB, close_to, needs_corpus, run_json

ON_HUB = {
    "path": HUB,
    "reference": ("WIND_PLANTS", "electricity"),
    "storage": ("electricity_stored[t+1] @==", "43,799 constraints"),
    "faults": [
        ("capacity <= max_capacity", "capacity <= max_capacty", "scope", "max_capacty"),
        ("capacity_factor_PV[t] * capacity", "electricity[t] * capacity", "affinity", "electricity[t] * capacity"),
        ("electricity[t] >= 0;", "electricity[i] >= 0 for i in [0:T];", "index", "electricity[i]"),
    ],
    "cost": ("full_capex = 1040.0", "full_capex = 1300.0", "WIND_PLANTS.full_capex=1300"),
}
ON_EXAMPLE = {
    "path": EXAMPLE,
    "reference": ("GRID", "power"),
    "storage": ("level[t+1] @==", "8,759 constraints"),
    "faults": [
        ("capacity <= largest", "capacity <= lagrest", "scope", "lagrest"),
        ("price * capacity", "power[0] * capacity", "affinity", "power[0] * capacity"),
        ("charge[t] >= 0;", "charge[i] >= 0 for i in [0:T];", "index", "charge[i]"),
    ],
    "cost": ("price = 1; // per W\n", "price = 1.5; // per W\n", "PANELS.price=1.5"),
}
FIRST_SESSIONS = pytest.mark.parametrize(
    "case", [pytest.param(ON_HUB, marks=needs_corpus), ON_EXAMPLE], ids=["hub", "example"]
)


@FIRST_SESSIONS
def test_first_session(case):
    with Editor(GBOMLC, case["path"].parent) as editor:
        model = editor.open(case["path"])
        assert model.errors == []

        node, variable = case["reference"]
        lines = model.text.splitlines()
        (heading,) = model.ask("definition", f"@{node}.{variable}[t]")
        assert lines[heading["range"]["start"]["line"]].strip() == f"#NODE {node}"
        (declaration,) = model.ask("definition", f"{node}.@{variable}[t]")
        assert text_of(model.text, declaration["range"]) == variable
        between = lines[heading["range"]["start"]["line"] + 1 : declaration["range"]["start"]["line"] + 1]
        assert "external:" in between[-1] and not any("#NODE" in line for line in between)

        assert model.hover(case["storage"][0]).startswith(case["storage"][1])

        for sound, faulty, kind, marked in case["faults"]:
            model.replace(sound, faulty)
            assert [(d["data"]["kind"], text_of(model.text, d["range"])) for d in model.errors] == [(kind, marked)]
            model.replace(faulty, sound)
            assert model.errors == []

        before = model.solve(horizon=168)["objective"]
        old, new, setting = case["cost"]
        model.replace(old, new)
        after = model.solve(horizon=168)["objective"]
        assert after > before * 1.01
        assert after == close_to(run_json("solve", case["path"], "--horizon", 168, "--set", setting)["objective"])
