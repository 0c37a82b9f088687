"""Absurd input ends in an error under a memory cap, and input that is merely large works."""

import resource

import pytest
from harness import errors, run_json, write


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


def model(horizon, constraint, objective="x[0]"):
    head = f"#TIMEHORIZON T = {horizon}; #NODE n #VARIABLES internal: x[T];"
    return f"{head}\n#CONSTRAINTS {constraint};\n#OBJECTIVES min: {objective};"


TOO_LARGE = {
    "horizon": model("1e13", "x[t] >= 0"),
    "rows": model(1, "x[0] >= i for i in [0:1e12]"),
    "memory": model("3e8", "x[t] >= 0"),
    "triangle": model("1e6", "sum(x[i] for i in [0:t]) >= 0"),
    "filtered triangle": model("1e6", "sum(x[i] for i in [0:T-1] where i <= t) >= 0"),
    "triangle of constants": model("1e6", "x[t] >= sum(i for i in [0:t])"),
    "triangle in the objective": model("1e6", "x[t] >= 0", "sum(sum(x[j] for j in [0:i]) for i in [0:T-1])"),
}
ABSURD = {
    "brackets": model(1, "(" * 200_000 + "x[0]" + ")" * 200_000 + " >= 0"),
    "indices": model(1, "x[" * 200_000 + "0" + "]" * 200_000 + " >= 0"),
    "signs": model(1, "-" * 200_000 + "x[0] >= 0"),
    "factors": model(1, "x[0]" + " * t" * 200_000 + " >= 0"),
    "sums": model(1, "sum(" * 99 + "x[0]" + "".join(f" for i{i} in [0:0])" for i in range(99)) + " >= 0"),
    "nodes": "".join(f"#NODE n{i}\n" for i in range(50_000)) + "#VARIABLES\n" * 50_000,
    "enumeration": model("1e13", "x[t] >= 0 where mod(t * t, 7) < 3"),
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_too_large_a_matrix_stops_stats_but_not_check(tmp_path, name):
    path = write(tmp_path, {"m.gboml": TOO_LARGE[name]})
    assert [d["code"] for d in errors(run_json("stats", path, status=1, preexec_fn=capped))] == ["matrix-limit"]
    assert errors(run_json("check", path)) == []


@pytest.mark.parametrize("name", ABSURD)
def test_absurd_input_gives_one_error(tmp_path, name):
    found = errors(run_json("stats", write(tmp_path, {"m.gboml": ABSURD[name]}), status=1, preexec_fn=capped))
    assert [d["code"] for d in found] == ["work-limit" if name == "enumeration" else "nested-too-deeply"]


@pytest.mark.parametrize("doubling", [True, False])
def test_imports_that_multiply_or_never_end(tmp_path, doubling):
    def file(i):
        if not doubling:
            return f'#NODE n{i} = import n{i + 1} from "{i + 1}.txt";'
        return (
            f"#NODE n{i}"
            + "".join(f' #NODE {c}{i} = import n{i + 1} from "{i + 1}.txt";' for c in "ab")
            + " #VARIABLES"
        )

    last = 40 if doubling else 300
    path = write(tmp_path, {f"{i}.txt": file(i) for i in range(last)} | {f"{last}.txt": f"#NODE n{last} #VARIABLES"})
    assert [d["code"] for d in errors(run_json("stats", path, status=1, preexec_fn=capped))] == ["import-limit"]


def test_devices_and_folders_are_not_read(tmp_path):
    path = write(
        tmp_path, {"m.gboml": '#GLOBAL a = import "/dev/zero"; b = import "."; #NODE n = import n from "/dev/zero";'}
    )
    assert [d["message"].split(": ")[-1] for d in errors(run_json("check", path, status=1))] == [
        "it is not a regular file",
        "it is a folder",
        "it is not a regular file",
    ]


def test_a_row_of_50000_terms_just_works(tmp_path):
    row = (
        " + ".join(f"{i % 7 + 1} * x[{i}]" for i in range(50_000))
        + " >= 7 where "
        + " or ".join(["T == 0"] * 5000 + ["T > 0"])
    )
    path = write(tmp_path, {"m.gboml": model(50_000, f"x[t] >= 0; {row}", "x[t]")})
    assert run_json("stats", path, preexec_fn=capped)["nonzeros"] == 100_000
    assert run_json("solve", path)["objective"] == pytest.approx(1, rel=1e-5)


def test_the_matrix_limit_can_be_moved(tmp_path):
    path = write(tmp_path, {"m.gboml": model(100, "x[t] >= 0"), "gboml.json": '{"limits": {"matrix": 99}}'})
    assert "--limit matrix=" in errors(run_json("stats", path, status=1))[0]["message"]
    assert run_json("stats", path, "--limit", "matrix=100")["rows"] == 100
