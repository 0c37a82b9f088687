"""`gbomlc.compat` beside the real gboml, call by call. gboml solves through gurobipy, whose free licence suffices."""

import copy
import importlib
import json
import os
import pickle
import random
import subprocess
import sys
import uuid
import warnings
from pathlib import Path

import gboml
import numpy as np
import pytest
from harness import CORPUS, ROOT, close_to, needs_corpus, python_environment, write

import gbomlc
import gbomlc.compat
from gbomlc.compat import GbomlGraph, Unsupported
from gbomlc.compat._aliases import SHIM

pytestmark = pytest.mark.filterwarnings("ignore::gbomlc.ModelWarning")

LIBRARY = """#NODE SOURCE
#PARAMETERS price = 1.37; twice = 2 * SOURCE.price; weather = import "data/weather.csv"; most = 9;
#VARIABLES internal: size; external: out[T];
#CONSTRAINTS size >= 0; cap: size <= most; out[t] >= 0; use: out[t] <= weather[t] * size;
#OBJECTIVES min build: twice * size; min: 0.013 * (t + 1) * out[t];
#HYPEREDGE TIE
#PARAMETERS gap = 7.3;
#CONSTRAINTS near: LEFT.out[t] - RIGHT.out[t] <= gap;
"""
MAIN = """#TIMEHORIZON T = 2;
#GLOBAL fuel = 2.1; tax = 0.43; cost = fuel + tax; shape = {1, 1.07, 0.93, 1.21, 0.89};
#NODE SUN = import SOURCE from "LIBRARY" with price = 0.71;
#NODE WIND = import SOURCE from "LIBRARY";
#NODE SITE
#PARAMETERS rent = 0.31;
    #NODE ENGINE
    #PARAMETERS least = 0.17;
    #VARIABLES external: out[T];
    #CONSTRAINTS idle: out[t] >= least; out[t] >= 0;
    #OBJECTIVES min burn: global.cost * global.shape[t] * out[t] + SITE.rent;
    #NODE HEATER
    #PARAMETERS need = 0.59;
    #VARIABLES external: draw[T];
    #CONSTRAINTS fixed: draw[t] == need;
    #HYPEREDGE OWN
    #CONSTRAINTS first: ENGINE.out[t] >= 0.2 * HEATER.draw[t];
#VARIABLES internal: area; external: out[T] <- ENGINE.out[T]; external: draw[T] <- HEATER.draw[T];
#CONSTRAINTS room: area >= out[t]; ramp: out[t+1] - out[t] <= 50;
#OBJECTIVES max relief: -rent * area;
#HYPEREDGE TIE = import TIE from "LIBRARY" with LEFT <- SUN; RIGHT <- WIND;
#HYPEREDGE BUS
#PARAMETERS load = {3.1, 4.7, 2.3, 5.9, 4.1}; loss = 1 / 19;
#CONSTRAINTS // A comment; with a semicolon.
meet: SUN.out[t] + WIND.out[t] + SITE.out[t] // and one inside
    == (1 + loss) * load[t] + SITE.draw[t];
share: sum(WIND.out[i] for i in [0:T-1]) >= 0.83;
"""


@pytest.fixture
def main(tmp_path, monkeypatch):
    """gboml remembers files by their base names, so each test has its own."""
    library = f"lib{uuid.uuid4().hex}.txt"
    monkeypatch.chdir(tmp_path)
    files = {f"m/main{uuid.uuid4().hex}.txt": MAIN.replace("LIBRARY", library), f"m/{library}": LIBRARY}
    files |= {"m/data/weather.csv": "0.9\n0.35\n0.61\n0.13\n0.77\n", "calm.csv": "0.21\n0.47\n0.11\n0.69\n0.31\n"}
    return str(write(tmp_path, files).relative_to(tmp_path))


def named(items, name):
    return next(item for item in items if item.name == name)


def graph_of(module, parts, horizon):
    nodes, edges, parameters = parts
    graph = module.GbomlGraph(horizon)
    graph.add_global_parameters(parameters)
    graph.add_nodes_in_model(*nodes)
    graph.add_hyperedges_in_model(*edges)
    return graph


def edit(module, parts, rng, library):
    """One random change, the same for both modules."""
    nodes, edges, parameters = parts
    api, classes = module.GbomlGraph, importlib.import_module(module.__name__ + ".compiler.classes")
    number, source = round(rng.uniform(0.2, 3), 3), named(nodes, rng.choice(["SUN", "WIND"]))
    site = next(node for node in nodes if node.name.startswith("SITE"))
    choice = rng.randrange(11)
    if choice == 0:
        api.redefine_parameters_from_keywords(source, price=number, most=rng.randrange(4, 9))
    elif choice == 1:
        weather = rng.choice(["calm.csv", [round(rng.uniform(0.1, 1), 3) for _ in range(5)]])
        api.redefine_parameters_from_list(source, ["weather"], [weather])
    elif choice == 2:
        api.modify_parameter_value(api.get_object_in_node(site, "HEATER").get_parameters()[0], number)
    elif choice == 3:
        parameters[1] = api.create_parameter("tax", number)
    elif choice == 4:
        bus = named(edges, "BUS")
        kept = [parameter for parameter in bus.parameters if parameter.name != "loss"]
        bus.parameters = [*kept, classes.Parameter("loss", classes.Expression("literal", number / 10))]
    elif choice == 5:
        rent = site.parameters[0]
        rent.expression, rent.type, rent.vector = classes.Expression("literal", number), "expression", None
    elif choice == 6:
        source.constraints = [constraint for constraint in source.constraints if constraint.get_name() != "cap"]
    elif choice == 7:
        edges[:] = [edge for edge in edges if edge.name != "TIE"]
    elif choice == 8 and site.name == "SITE":
        api.rename(site, "SITE2")
        api.change_node_name_in_hyperedge(named(edges, "BUS"), "SITE", "SITE2")
    elif choice == 9:
        api.add_sub_node(api.import_node(library, "SOURCE", new_node_name=f"SPARE{len(site.get_sub_nodes())}"), site)
    elif choice == 10 and any(constraint.name == "ramp" for constraint in site.get_constraints()):
        api.remove_constraint(site, "ramp")
        api.change_type_variable_in_node(site, "area", module.VariableType.EXTERNAL)


def assert_same(ours, theirs, where=""):
    """Also the order of keys, since scripts make columns of them."""
    if isinstance(theirs, dict):
        assert list(ours) == list(theirs), where
        for key in theirs:
            assert_same(ours[key], theirs[key], f"{where}.{key}")
    elif isinstance(theirs, (list, tuple, np.ndarray)):
        assert type(ours) is type(theirs) and len(ours) == len(theirs), where
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair, where)
    else:
        assert ours == (theirs if isinstance(theirs, (str, type(None))) else close_to(theirs)), where


def assert_same_matrices(ours, theirs):
    for kind in ("eq", "ineq"):
        a, b = getattr(ours, f"matrix_a_{kind}"), getattr(theirs, f"matrix_a_{kind}")
        assert a.shape == b.shape and abs(a - b).max() < 1e-9
        np.testing.assert_allclose(getattr(ours, f"matrix_b_{kind}"), getattr(theirs, f"matrix_b_{kind}"), atol=1e-9)
    np.testing.assert_allclose(ours.vector_c.sum(axis=0), theirs.vector_c.sum(axis=0))
    assert ours.indep_term_c.sum() == close_to(theirs.indep_term_c.sum())


@pytest.mark.parametrize("seed", range(int(os.environ.get("GBOMLC_SEEDS", 25))))
def test_generated_edits(main, seed):
    graphs = []
    for module in (gbomlc.compat, gboml):
        rng = random.Random(seed)
        parts = copy.deepcopy(module.GbomlGraph.import_all_nodes_and_edges(main))
        for _ in range(seed % 9):
            edit(module, parts, rng, "m/" + next(name for name in os.listdir("m") if name.startswith("lib")))
        graphs.append(graph_of(module, parts, rng.randrange(2, 6)))
        assert graphs[-1].build_model() is None
    assert_same_matrices(*graphs)

    write(Path(), {"details.txt": "Slack; Pi,RC"})
    ours, theirs = (graph.solve_gurobi(details="details.txt") for graph in graphs)
    assert_same(ours[:3], theirs[:3])
    assert {key: ours[3][key] for key in theirs[3]} == theirs[3]
    assert_same(ours[5], theirs[5])
    for kind, details in theirs[4].items():
        assert_same(ours[4][kind]["Slack"], details["Slack"])
        assert list(ours[4][kind]) == list(details)
    # Prices need not be unique, so ours are checked as prices: against gboml's own matrices.
    real, prices = graphs[1], {kind: np.array(details["Pi"]) for kind, details in ours[4].items()}
    costs = real.matrix_a_eq.T @ prices["eq"] + real.matrix_a_ineq.T @ prices["ineq"]
    assert costs == close_to(np.ravel(real.vector_c.sum(axis=0)))
    total = real.matrix_b_eq @ prices["eq"] + real.matrix_b_ineq @ prices["ineq"] + real.indep_term_c.sum()
    assert total == close_to(theirs[1]) and prices["ineq"].max() < 1e-9

    solution, objective, status, solver, rows, columns = theirs
    for extra in ((), (rows, columns)):
        assert_same(
            *(graph.turn_solution_to_dictionary(solver, status, solution, objective, *extra) for graph in graphs)
        )
        assert_same(*(graph.turn_solution_to_list(solution, *extra[:1]) for graph in graphs))


def test_long_results(tmp_path):
    """These lists are long enough to be made by the library."""
    steps, name = 2500, f"long{uuid.uuid4().hex}.gboml"
    text = """#TIMEHORIZON T = 1; #NODE N #PARAMETERS need = import "need.csv"; two = {1, 2.5};
        #VARIABLES internal: x[T]; internal: peak; #CONSTRAINTS x[t] >= need[t]; peak >= x[t]; #OBJECTIVES min: x[t];"""
    file = write(tmp_path, {name: text, "need.csv": "".join(f"{t // 3}\n" for t in range(steps + 9))})
    solution = np.append(np.arange(steps) // 4 / 3, 5.0)
    answers = []
    for module in (gbomlc.compat, gboml):
        graph = graph_of(module, module.GbomlGraph.import_all_nodes_and_edges(str(file)), steps)
        graph.build_model()
        answers.append([graph.turn_solution_to_dictionary({}, "optimal", point, 0) for point in (solution, None)])
        answers[-1].append(graph.turn_solution_to_list(solution))
    assert_same(*answers)
    assert json.dumps(answers[0][1]) == json.dumps(answers[1][1])


@pytest.mark.parametrize("calls", [["SUN>X", "X>SUN"], ["SUN>X", "SUN>SUN"], ["SUN>X", "X>Y"], ["", "SUN>Y", "SUN>X"]])
def test_a_build_settles_the_renamings_before_it(main, calls):
    graphs = []
    for module in (gbomlc.compat, gboml):
        api = module.GbomlGraph
        nodes, edges, parameters = copy.deepcopy(api.import_all_nodes_and_edges(main))
        nodes += [api.import_node(main, "SUN", new_node_name=name) for name in "XY"]
        for call in calls:
            if call:
                api.change_node_name_in_hyperedge(named(edges, "BUS"), *call.split(">"))
            graph = graph_of(module, (nodes, edges, parameters), 3)
            graph.build_model()
        graphs.append(graph)
    assert_same_matrices(*graphs)


def test_what_has_no_effect_is_said(graph):
    GbomlGraph.change_node_name_in_hyperedge(named(graph.list_hyperedges, "TIE"), "LEFT", "WIND")
    with pytest.warns(gbomlc.ModelWarning, match="`TIE` does not mention `LEFT`"):
        graph.build_model()
    graph.global_parameters[0].type, graph.global_parameters[0].vector = "table", [1, 2]
    with pytest.warns(gbomlc.ModelWarning, match="`global.fuel` has both"):
        graph.build_model()


@pytest.mark.parametrize("name", ["Liège", "PV 0.5", "bus-1", "max", "2030", "a; #NODE b", "_$$61$"])
def test_a_script_may_use_any_name(main, name):
    answers = []
    for module in (gbomlc.compat, gboml):
        api = module.GbomlGraph
        nodes, edges, parameters = copy.deepcopy(api.import_all_nodes_and_edges(main))
        edges = [named(edges, "BUS")]
        api.rename(named(nodes, "SUN"), name)
        api.rename(edges[0], name * 2)
        api.change_node_name_in_hyperedge(edges[0], "SUN", name)
        graph = graph_of(module, (nodes, edges, [*parameters, (name, 3)]), 3)
        graph.build_model()
        point = np.arange(graph.vector_c.shape[1], dtype=float)
        answers.append([graph.turn_solution_to_dictionary({}, "", point, 0), graph.turn_solution_to_list(point)])
    assert_same(*answers)


def test_errors_use_the_names_of_the_script(graph):
    GbomlGraph.change_node_name_in_hyperedge(named(graph.list_hyperedges, "BUS"), "SUN", "Liège")
    with pytest.raises(gbomlc.ModelError, match="unknown node `Liège`"):
        graph.build_model()


def test_nan_is_harmless_until_it_is_used(graph):
    graph.add_global_parameter("spare", float("nan"))
    graph.build_model()
    assert np.isnan(graph.turn_solution_to_dictionary({}, "", None, 0)["model"]["global_parameters"]["spare"]).all()
    graph.add_global_parameter("cost", float("nan"))
    with pytest.raises(gbomlc.ModelError, match="`global.cost` is .*NaN"):
        graph.build_model()


def test_a_rolling_horizon_rewrites_its_own_files(main):
    for step in range(3):
        gbomlc.compat.write_csv("m/state.csv", [step], [[step]])
        write(Path(), {"m/roll.txt": '#GLOBAL level = import "state.csv"; #NODE n #VARIABLES internal: x;'})
        assert GbomlGraph.import_all_nodes_and_edges("m/roll.txt")[2][0].get_value() == [step, step]
    GbomlGraph.create_parameter("calm", "calm.csv")
    gbomlc.compat.write_csv("calm.csv", ["a"], [[1]])
    with pytest.raises(FileNotFoundError, match="absent/out.csv"):
        gbomlc.compat.write_csv("absent/out.csv", ["a"], [[1]])


def test_imported_objects(main):
    def described(module):
        nodes, edges, parameters = module.GbomlGraph.import_all_nodes_and_edges(main)
        site, bus = named(nodes, "SITE"), named(edges, "BUS")
        lists = [
            nodes,
            edges,
            parameters,
            site.get_sub_nodes(),
            site.constraints,
            site.get_objectives(),
            bus.parameters,
        ]
        weather = named(named(nodes, "SUN").parameters, "weather")
        return [
            [[item.get_name() for item in items] for items in lists],
            [parameter.type for parameter in [*parameters, weather]],
            [weather.get_value(), weather.vector, weather.expression, parameters[0].expression.get_name()],
            [entry.evaluate_expression({}) for entry in [bus.parameters[1].expression, *bus.parameters[0].vector]],
            [site.get_variable_names(), [variable.get_type() for variable in site.variables]],
            [constraint.get_sign() for constraint in site.constraints],
        ]

    assert_same(described(gbomlc.compat), described(gboml))


@pytest.mark.parametrize("transpose", [False, True])
def test_csv_files(main, transpose, tmp_path):
    for module in (gbomlc.compat, gboml):
        module.write_csv(f"{module.__name__}.csv", ["a.b", "c"], [[1, 2.5], [3.0]], transpose=transpose)
    assert (tmp_path / "gbomlc.compat.csv").read_bytes() == (tmp_path / "gboml.csv").read_bytes()
    GbomlGraph.import_all_nodes_and_edges(main)
    with pytest.raises(gbomlc.UsageError, match="input"):
        gbomlc.compat.write_csv("m/../m/data/weather.csv", ["a"], [[1]], transpose=transpose)


@needs_corpus
@pytest.mark.parametrize("name", json.loads((CORPUS / "expected.json").read_text()) if CORPUS.is_dir() else [])
def test_corpus(name):
    expected = json.loads((CORPUS / "expected.json").read_text())[name]
    graph = graph_of(gbomlc.compat, GbomlGraph.import_all_nodes_and_edges(CORPUS / name), 168)
    for path, value in expected.get("set", {}).items():
        graph.add_global_parameter(path.removeprefix("global."), value)
    graph.build_model()
    assert graph.matrix_b_eq.size + graph.matrix_b_ineq.size == expected["short"]["rows"]
    assert graph.solve_dsp()[1] == close_to(expected["short"]["objective"])


@pytest.fixture
def graph(main):
    built = graph_of(gbomlc.compat, GbomlGraph.import_all_nodes_and_edges(main), 4)
    built.build_model()
    return built


@pytest.mark.parametrize(
    ("name", "items"), [("cplex", 6), ("xpress", 6), ("clp", 5), ("cbc", 4), ("highs", 4), ("dsp", 4)]
)
def test_every_solver_answers_in_its_shape(graph, name, items):
    answer = getattr(graph, f"solve_{name}")()
    assert (len(answer), answer[1], answer[2]) == (items, close_to(graph.solve_gurobi()[1]), "optimal")


def test_a_missing_solver_warns_once(graph, monkeypatch):
    monkeypatch.setenv("GBOMLC_GUROBI", "off")
    monkeypatch.setattr("gbomlc.compat._solvers._replaced", set())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        answers = [graph.solve_gurobi(), graph.solve_gurobi()]
    assert [str(warning.message) for warning in caught] == [
        "solving with `auto` in place of gurobi: gurobi was not found"
    ]
    assert [(answer[2], answer[3]["solved_by"] != "gurobi") for answer in answers] == [("optimal", True)] * 2


def test_a_licence_that_refuses_leads_to_auto(main, monkeypatch):
    monkeypatch.setattr("gbomlc.compat._solvers._replaced", set())
    large = graph_of(
        gbomlc.compat, GbomlGraph.import_all_nodes_and_edges(str(ROOT / "examples/microgrid/microgrid.gboml")), 720
    )
    large.build_model()
    with pytest.warns(gbomlc.ModelWarning, match="in place of gurobi.*licence"):
        assert large.solve_gurobi()[1] == pytest.approx(405.5404, abs=1e-3)


def test_options_and_attributes_are_skipped_aloud(graph, tmp_path):
    write(tmp_path, {"o.opt": "Method 1\nNonsense 3\nThreads\n"})
    with pytest.warns(gbomlc.ModelWarning) as caught:
        answer = graph.solve_gurobi("o.opt", details=True)
    messages = " ".join(str(warning.message) for warning in caught)
    assert all(word in messages for word in ("`Nonsense`", "`Threads`", "SAObjLow"))
    assert (answer[2], answer[3]["options"]) == ("optimal", {"Method": 1})


def test_statuses_do_not_raise(main):
    for change, expected in [
        (lambda n: GbomlGraph.redefine_parameters_from_keywords(named(n, "WIND"), most=-1), (np.inf, "infeasible", 3)),
        (lambda n: GbomlGraph.redefine_parameters_from_keywords(named(n, "SITE"), rent=-1), (-np.inf, "unbounded", 5)),
    ]:
        parts = GbomlGraph.import_all_nodes_and_edges(main)
        change(parts[0])
        graph = graph_of(gbomlc.compat, parts, 3)
        graph.build_model()
        solution, objective, status, solver, *_ = graph.solve_gurobi()
        assert solution is None and (objective, status, solver["status"]) == expected
        assert "elements" not in graph.turn_solution_to_dictionary(solver, status, solution, objective)["solution"]


def test_errors_point_into_the_files(main):
    nodes, edges, parameters = GbomlGraph.import_all_nodes_and_edges(main)
    graph = graph_of(gbomlc.compat, ([node for node in nodes if node.name != "SITE"], edges, parameters), 3)
    named(nodes, "WIND").parameters.pop()
    with pytest.raises(gbomlc.ModelError) as caught:
        graph.build_model()
    places = {
        (os.path.basename(d.file)[:3], d.line, d.column) for d in caught.value.diagnostics if d.severity == "error"
    }
    assert places == {("lib", 4, 38), ("mai", 25, 34), ("mai", 26, 31)}

    GbomlGraph.redefine_parameters_from_keywords(named(nodes, "SUN"), prize=1)
    with pytest.raises(gbomlc.ModelError, match=r"txt:3:7: error: `SUN` has no parameter `prize`"):
        graph.build_model()
    with pytest.raises(gbomlc.ModelError, match="no block `ABSENT`"):
        GbomlGraph.import_node(main, "SITE", "ABSENT")
    with pytest.raises(gbomlc.ModelError, match="cannot read"):
        GbomlGraph.import_all_nodes_and_edges("absent.txt")


def test_what_is_not_supported_says_so(graph):
    constraint = graph.list_nodes[0].constraints[0]
    for attempt in (
        lambda: setattr(constraint, "rhs", None),
        lambda: graph.list_nodes[0].get_constraint_factors(),
        lambda: gbomlc.compat.compile_gboml("a.txt"),
        lambda: gbomlc.compat.compiler.classes.Time("T", None),
        lambda: setattr(graph, "vector_c", None),
        lambda: gbomlc.compat.compiler.classes.Expression("+"),
    ):
        with pytest.raises(Unsupported):
            attempt()
    for numbers in (graph.matrix_b_eq, graph.matrix_a_eq.data, graph.vector_c.data, graph.indep_term_c):
        with pytest.raises(ValueError, match="read-only"):
            numbers[0] = 1
    assert graph.solve_cbc()[2] == "optimal"
    graph.matrix_a_eq.data = graph.matrix_a_eq.data * 2
    with pytest.raises(Unsupported, match="editing matrix_a_eq"):
        graph.solve_cbc()


def test_the_faults_of_gboml_are_not_reproduced(main, tmp_path):
    bus = GbomlGraph.import_hyperedge(tmp_path / main, "BUS", new_hyperedge_name="GRID")
    GbomlGraph.remove_constraint(bus, "meet", "share")
    assert (bus.name, bus.constraints) == ("GRID", [])

    nodes, _, parameters = GbomlGraph.import_all_nodes_and_edges(main)
    wind = named(nodes, "WIND")
    GbomlGraph.modify_parameter_value(named(wind.parameters, "weather"), np.ones(3))
    graph = graph_of(
        gbomlc.compat,
        ([wind], [], [*parameters, ("tax", np.int64(1)), ("fuel", 5), ("calm", str(tmp_path / "calm.csv"))]),
        3,
    )
    graph.build_model()
    model = pickle.loads(pickle.dumps(graph)).turn_solution_to_dictionary({}, "", np.zeros(4), 0)["model"]
    assert [(name, value[0]) for name, value in model["global_parameters"].items()] == [
        ("fuel", 5),
        ("tax", 1),
        ("cost", 6),
        ("shape", 1),
        ("calm", 0.21),
    ]
    assert model["nodes"]["WIND"]["parameters"]["weather"] == [1, 1, 1]

    (tmp_path / main).write_text("#NODE ONLY #VARIABLES internal: x; #CONSTRAINTS x >= 1; #OBJECTIVES min: x; min: 4")
    graph = graph_of(gbomlc.compat, GbomlGraph.import_all_nodes_and_edges(main), 1)
    graph.build_model()
    assert graph.solve_cbc()[1] == 5


def test_a_script_runs_unchanged(tmp_path):
    script = """import atexit, multiprocessing, pickle, sys
from gboml import *
from gboml.compiler.classes.parameter import Parameter
from gboml.compiler.classes import Time
from gboml.gboml_graph import Expression
from gboml.solver_api.gurobi_solver import gurobi_solver
import gboml.compiler.classes.parameter as parameter
import gboml.output, neighbour

def origin(_):
    return GbomlGraph.__module__

if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(sys.argv[1:], origin(0), *pool.map(origin, [0]))
    atexit.register(lambda: print(pickle.loads(pickle.dumps(origin)) is origin))
    sys.exit(7)
"""
    path = write(tmp_path, {"s/script.py": script, "s/neighbour.py": ""})
    environment = python_environment()

    def python(*arguments):
        return subprocess.run(
            [sys.executable, *arguments], env=environment, capture_output=True, text=True, timeout=120
        )

    done = python("-m", "gbomlc.compat", str(path), "--help")
    assert (done.returncode, done.stdout) == (
        7,
        "['--help'] gbomlc.compat.gboml_graph gbomlc.compat.gboml_graph\nTrue\n",
    )
    assert (
        python("-c", "import gbomlc.compat, gboml; print(gboml.GbomlGraph.__module__)").stdout == "gboml.gboml_graph\n"
    )
    # A child in an environment without gbomlc keeps its own gboml.
    environment["PYTHONPATH"] = SHIM
    assert python("-c", "import gboml; print(gboml.GbomlGraph.__module__)").stdout == "gboml.gboml_graph\n"


@needs_corpus
def test_the_shared_cases():
    environment = python_environment()
    done = subprocess.run(
        [sys.executable, CORPUS.parent / "python-cases/run.py"], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
