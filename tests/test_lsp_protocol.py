"""Positions, documents, the protocol and the server's lifetime."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from editor import Editor, RpcError, frame, text_of
from harness import EXAMPLE, GBOMLC, close_to, write

MODEL = "#TIMEHORIZON T = 2;\n#NODE n\n#VARIABLES internal: x[T];\n#CONSTRAINTS x[t] >= 1;\n#OBJECTIVES min: x[t];\n"
IMPORTER = '#TIMEHORIZON T = 2;\n#NODE a = import n from "lib.txt";\n'
READER = MODEL.replace("#VARIABLES", '#PARAMETERS d = import "d.csv";\n#VARIABLES').replace(">= 1", ">= d[t]")


@pytest.fixture
def editor(tmp_path):
    with Editor(GBOMLC, tmp_path) as running:
        yield running


def span(line, start, end_line, end):
    return {"start": {"line": line, "character": start}, "end": {"line": end_line, "character": end}}


def codes(diagnostics):
    return [diagnostic["code"] for diagnostic in diagnostics]


@pytest.mark.parametrize(("encodings", "width"), [([], 2), (["utf-8", "utf-16"], 4)])
def test_edit_after_an_emoji(tmp_path, encodings, width):
    write(tmp_path, {"😀.csv": "1\n2\n"})
    with Editor(GBOMLC, tmp_path, capabilities={"general": {"positionEncodings": encodings}}) as editor:
        assert editor.capabilities["positionEncoding"] == ("utf-8" if encodings else "utf-16")
        model = editor.open(tmp_path / "a.gboml", READER.replace('"d.csv";', '"😀.csv"; e = d;'))
        column = len('#PARAMETERS d = import ".csv"; e = ') + width
        model.change({"range": span(2, column, 2, column + 1), "text": "nothing"})
        assert [error["range"] for error in model.errors] == [span(2, column, 2, column + 7)]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_line_ends_and_byte_order_mark(editor, end, mark):
    model = editor.open("untitled:1", mark + MODEL.replace("\n", f" // remark{end}"))
    assert model.diagnostics == []
    model.replace("T = 2", "T = two")
    model.replace("x[t] >= 1", "y[t] >= 1")
    assert [text_of(model.text, error["range"]) for error in model.errors] == ["two", "y"]


def test_positions_past_the_end(editor):
    model = editor.open("untitled:1", MODEL.replace("\n", "\r\n"))
    model.change({"range": span(3, 900, 3, 901), "text": " y >= 0;"}, {"range": span(90, 0, 91, 5), "text": "min: z;"})
    assert [error["range"] for error in model.errors] == [span(3, 24, 3, 25), span(5, 5, 5, 6)]
    assert model.ask("hover", position={"line": 2**31, "character": 2**31}) is None


def test_full_and_ranged_changes_in_one_notification(editor):
    model = editor.open("untitled:1", "rubbish")
    model.change({"range": span(0, 0, 0, 3), "text": "x"}, {"text": MODEL}, {"range": span(0, 17, 0, 18), "text": "7"})
    assert model.solve()["objective"] == close_to(7)


def test_half_an_emoji_does_not_lose_the_edit(editor):
    model = editor.open("untitled:1", MODEL)
    model.replace("x[t] >= 1;", "y[t] >= 1; // \ud83d")
    assert codes(model.errors) == ["unknown-name"]


@pytest.mark.parametrize("text", ["", "\0\1\2", "#NODE", "#TIMEHORIZON T =", "#NODE n #VARIABLES internal: x["])
def test_empty_binary_and_half_typed_documents(editor, tmp_path, text):
    assert len(editor.open(tmp_path / "a.gboml", text).errors) == 1


def test_other_text_files_are_passed_over(editor, tmp_path):
    notes = editor.open(tmp_path / "notes.txt", "Buy milk.\n# not a heading\n")
    assert notes.diagnostics == [] and notes.ask("codeLens") is None


def test_no_root_and_several_roots(tmp_path):
    library = "#NODE n #VARIABLES internal: x; #CONSTRAINTS x >= global.g; #OBJECTIVES min: x;"
    main = '#TIMEHORIZON T = 1; #GLOBAL g = 3; #NODE a = import n from "{}lib.txt";'
    write(tmp_path, {"a/lib.txt": library, "b/main.txt": main.format("../a/"), "c/lib.txt": library})
    write(tmp_path, {"c/main.txt": main.format("")})
    with Editor(
        GBOMLC, workspaceFolders=[{"uri": (tmp_path / name).as_uri(), "name": name} for name in "ab"]
    ) as editor:
        document = editor.open(tmp_path / "a/lib.txt")
        assert document.diagnostics == []
        removed = [{"uri": (tmp_path / "b").as_uri(), "name": "b"}]
        editor.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": [], "removed": removed}})
        editor.until(lambda: codes(document.diagnostics) == ["no-context"])
    with Editor(GBOMLC) as editor:
        assert editor.open(tmp_path / "c/lib.txt").diagnostics == []


@pytest.mark.parametrize("spelling", ["r%C3%A9seau%20a", "r%c3%a9seau%20%61", "réseau a", "link"])
def test_answers_use_the_spelling_of_the_client(tmp_path, spelling):
    write(tmp_path / "réseau a", {"main.txt": IMPORTER, "lib.txt": MODEL.replace(">= 1", ">= y")})
    (tmp_path / "link").symlink_to("réseau a")
    root = f"{tmp_path.as_uri()}/{spelling}"
    with Editor(GBOMLC, rootUri=root) as editor:
        main = editor.open(f"{root}/main.txt", IMPORTER)
        assert main.ask("definition", "import @n")[0]["uri"] == f"{root}/lib.txt"
        assert set(editor.published) == {f"{root}/main.txt", f"{root}/lib.txt"}


def test_a_file_deleted_while_open_lives_until_it_is_closed(editor, tmp_path):
    write(tmp_path, {"lib.txt": MODEL, "main.txt": IMPORTER})
    main, library = editor.open(tmp_path / "main.txt"), editor.open(tmp_path / "lib.txt")
    (tmp_path / "lib.txt").unlink()
    editor.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": library.uri, "type": 3}]})
    assert main.solve()["objective"] == close_to(2)
    library.close()
    assert codes(main.errors) == ["missing-model-file"]


def test_diagnostics_go_with_their_cause(editor, tmp_path):
    library = write(tmp_path, {"lib.txt": MODEL.replace(">= 1", ">= y"), "main.txt": IMPORTER}).as_uri()
    main = editor.open(tmp_path / "main.txt")
    assert codes(editor.diagnostics(library)) == ["unknown-name"]
    assert [text_of(main.text, error["range"]) for error in main.errors] == ['"lib.txt"']
    main.replace("#NODE", "// #NODE")
    assert editor.diagnostics(library) == [] and codes(main.errors) == ["no-objective"]
    main.close()
    assert main.diagnostics == []


def test_importers_follow_buffers_and_the_disk_without_a_watcher(editor, tmp_path):
    write(tmp_path, {"lib.txt": READER, "main.txt": IMPORTER})
    main, data, library = editor.open(tmp_path / "main.txt"), tmp_path / "d.csv", (tmp_path / "lib.txt").as_uri()
    assert codes(main.errors) == ["missing-data-file"]
    data.write_text("1\nn/a\n")
    editor.until(
        lambda: codes(editor.diagnostics(data.as_uri())) == codes(editor.diagnostics(library)) == ["bad-data-entry"]
    )
    editor.until(lambda: codes(main.errors) == ["bad-data-entry"])
    buffer = editor.open(data)
    buffer.replace("n/a", "5")
    assert main.errors == buffer.errors == editor.diagnostics(library) == []
    assert main.solve()["objective"] == close_to(6)
    editor.open(tmp_path / "lib.txt").replace("#NODE n", "#NODE m")
    assert codes(main.errors) == ["missing-block"]


def test_settings_apply_and_follow_the_disk(editor, tmp_path):
    model = editor.open(
        tmp_path / "a.gboml", "#TIMEHORIZON T = 2; #GLOBAL\n" + MODEL[20:].replace(">= 1", ">= global.g")
    )
    assert codes(model.errors) == ["unknown-global"]
    (tmp_path / "gboml.json").write_text('{"horizon": 5, "set": {"global.g": 2}}')
    editor.until(lambda: not model.errors)
    assert model.solve()["objective"] == close_to(10)
    assert model.solve(horizon=1, set={"global.g": 3})["objective"] == close_to(3)
    with pytest.raises(RpcError, match="no parameter `n.g`"):
        model.solve(set={"n.g": 3})
    (tmp_path / "gboml.json").write_text("{")
    editor.until(lambda: "bad-settings" in codes(model.errors))


def refusal(editor, request):
    with pytest.raises(RpcError) as caught:
        editor.answer(request)
    return caught.value.code


def test_malformed_messages_are_answered_and_survived(editor):
    for body, code in [(b"{nope", -32700), (b"[" * 100_000, -32700), (b"[]", -32600), (b'{"method":7}', -32600)]:
        editor.send(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        assert refusal(editor, None) == code
    editor.send(b"Content-Length: many\r\n\r\n{}")
    assert refusal(editor, None) == -32700
    assert refusal(editor, editor.start("textDocument/nothing", {})) == -32601
    assert refusal(editor, editor.start("textDocument/hover", None)) == -32602
    assert refusal(editor, editor.start("workspace/executeCommand", {"command": "gboml.solve"})) == -32602
    assert refusal(editor, editor.start("initialize", {})) == -32600
    for method in ["textDocument/didOpen", "textDocument/didChange", "$/nothing", "$/cancelRequest"]:
        editor.notify(method, None)
    editor.notify("$/cancelRequest", {"id": 1})
    assert editor.open("untitled:1", MODEL).errors == []


def test_extra_headers_split_reads_and_string_ids(editor):
    message = frame({"id": 'a"1', "method": "workspace/symbol", "params": {"query": "é"}})
    for byte in b"Content-Type: application/vscode-jsonrpc; charset=utf-8\r\n" + message.replace(
        b"Content-L", b"content-l"
    ):
        editor.send(bytes([byte]))
        time.sleep(0.001)
    assert editor.answer('a"1') == []


def test_lifecycle():
    with Editor(GBOMLC, start=False) as editor:
        assert refusal(editor, editor.start("shutdown", None)) == -32002
        editor.request("initialize", None)
        assert editor.request("shutdown", None) is None
        assert refusal(editor, editor.start("workspace/symbol", {"query": ""})) == -32600
        editor.notify("exit", None)
        assert editor.process.wait(30) == 0
    with Editor(GBOMLC) as editor:
        editor.notify("exit", None)
        assert editor.process.wait(30) == 1


def test_a_plain_client_gets_nothing_it_did_not_offer():
    with Editor(GBOMLC, capabilities={}) as editor:
        model = editor.open("untitled:1", MODEL)
        assert model.solve()["status"] == "optimal"
        contents = model.ask("hover", "x[t] @>=")["contents"]
        assert contents["kind"] == "plaintext" and "`" not in contents["value"]
        assert not any("insertTextFormat" in item for item in model.ask("completion", ">= @1")["items"])
        assert "location" in model.ask("documentSymbol")[0]
        assert {message["method"] for message in editor.received} == {"window/showMessage"}


def solvers_of(editor):
    tasks = Path(f"/proc/{editor.process.pid}/task")
    return [int(pid) for task in tasks.iterdir() for pid in (task / "children").read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(") ", 1)[1][0] != "Z"
    except OSError:
        return False


def wait_for(condition):
    for _ in range(600):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("it never happened")


def start_long_solve(editor):
    model = editor.open(EXAMPLE)
    request = model.command("solve", horizon=400_000, solver="cbc")
    editor.until(lambda: any(call["value"]["kind"] == "report" for call in editor.calls("$/progress")))
    wait_for(lambda: solvers_of(editor))
    return model, request


@pytest.mark.parametrize("by_token", [False, True])
def test_the_server_answers_during_a_solve_and_cancels_it(editor, by_token):
    model, request = start_long_solve(editor)
    assert model.hover("@storage:").startswith("8,759 constraints")
    if by_token:
        editor.notify("window/workDoneProgress/cancel", editor.calls("window/workDoneProgress/create")[0])
    else:
        editor.notify("$/cancelRequest", {"id": request})
    assert editor.answer(request)["status"] == "cancelled"
    assert editor.calls("$/progress")[-1]["value"]["kind"] == "end"
    assert model.solve(horizon=24)["status"] == "optimal"


def test_a_crashed_solver_gives_an_error(editor):
    model, request = start_long_solve(editor)
    for pid in solvers_of(editor):
        os.kill(pid, signal.SIGKILL)
    answer = editor.answer(request)
    assert answer["status"] == "error" and "signal 9" in answer["error"]
    assert model.solve(horizon=24)["status"] == "optimal"


@pytest.mark.parametrize("ending", ["input", "editor", "kill"])
def test_the_server_ends_and_leaves_no_solver(ending):
    with subprocess.Popen(["sleep", "600"]) as owner, Editor(GBOMLC, processId=owner.pid) as editor:
        try:
            start_long_solve(editor)
            solvers = solvers_of(editor)
            if ending == "editor":
                owner.kill()
                owner.wait()
            else:
                (editor.input.close if ending == "input" else editor.process.kill)()
            editor.process.wait(30)
            wait_for(lambda: not any(map(is_running, solvers)))
        finally:
            owner.kill()
