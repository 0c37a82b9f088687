"""A minimal editor: drives the real language server over standard input and output. Tests and benchmarks share it."""

import json
import os
import re
import select
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = Any

MODERN = {
    "window": {"workDoneProgress": True},
    "workspace": {"inlayHint": {"refreshSupport": True}},
    "textDocument": {
        "hover": {"contentFormat": ["markdown"]},
        "publishDiagnostics": {"relatedInformation": True},
        "completion": {"completionItem": {"snippetSupport": True}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "source"]}}},
        "rename": {"prepareSupport": True},
    },
}
LINE_END = re.compile(r"\r\n|\r|\n")


class RpcError(Exception):
    def __init__(self, error: Json) -> None:
        super().__init__(error["message"])
        self.code = error["code"]


def frame(message: Json) -> bytes:
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def position_of(text: str, offset: int) -> Json:
    lines = LINE_END.split(text[:offset])
    return {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le", "surrogatepass")) // 2}


def offset_of(text: str, position: Json) -> int:
    start: int = [0, *(end.end() for end in LINE_END.finditer(text))][position["line"]]
    return start + len(text[start:].encode("utf-16-le")[: 2 * position["character"]].decode("utf-16-le"))


def text_of(text: str, span: Json) -> str:
    return text[offset_of(text, span["start"]) : offset_of(text, span["end"])]


def apply_edits(text: str, edits: list[Json]) -> str:
    spans = [(offset_of(text, e["range"]["start"]), offset_of(text, e["range"]["end"]), e["newText"]) for e in edits]
    for start, end, new in sorted(spans, reverse=True):
        text = text[:start] + new + text[end:]
    return text


class Editor:
    def __init__(self, binary: Path, root: Path | None = None, start: bool = True, **parameters: Json) -> None:
        self.process = subprocess.Popen([binary, "lsp", "--stdio"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.process.stdin and self.process.stdout
        self.input, self.output = self.process.stdin, self.process.stdout.fileno()
        self.unread = b""
        self.last_id = 0
        self.arrived = 0.0  # When the last bytes came, before any were parsed.
        self.received: list[Json] = []
        self.published: dict[str, Json] = {}
        if start:
            defaults = {"processId": None, "rootUri": root and root.as_uri(), "capabilities": MODERN}
            self.capabilities = self.request("initialize", defaults | parameters)["capabilities"]
            self.notify("initialized", {})

    def __enter__(self) -> "Editor":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.__exit__(None, None, None)

    def send(self, data: bytes) -> None:
        self.input.write(data)
        self.input.flush()

    def notify(self, method: str, params: Json) -> None:
        self.send(frame({"method": method, "params": params}))

    def start(self, method: str, params: Json) -> int:
        self.last_id += 1
        self.send(frame({"id": self.last_id, "method": method, "params": params}))
        return self.last_id

    def read(self, seconds: float = 120) -> Json:
        while True:
            header, found, rest = self.unread.partition(b"\r\n\r\n")
            if found:
                assert re.fullmatch(rb"Content-Length: \d+", header), header
                length = int(header.split()[1])
                if len(rest) >= length:
                    break
            assert select.select([self.output], [], [], seconds)[0], "the server is silent"
            data = os.read(self.output, 1 << 20)
            self.arrived = time.perf_counter()
            assert data, "the server has ended"
            self.unread += data
        message, self.unread = json.loads(rest[:length]), rest[length:]
        if message.get("method") == "textDocument/publishDiagnostics":
            self.published[message["params"]["uri"]] = message["params"]
            return message
        self.received.append(message)
        if "method" in message and "id" in message:
            self.send(frame({"id": message["id"], "result": None}))
        return message

    def until(self, condition: Callable[[], object]) -> None:
        while not condition():
            self.read()

    def answer(self, request: int | str | None) -> Json:
        def found() -> list[Json]:
            return [m for m in self.received if "method" not in m and m["id"] == request]

        self.until(found)
        message = found()[0]
        self.received.remove(message)
        if "error" in message:
            raise RpcError(message["error"])
        return message["result"]

    def request(self, method: str, params: Json = None) -> Json:
        return self.answer(self.start(method, params))

    def calls(self, method: str) -> list[Json]:
        return [message.get("params") for message in self.received if message.get("method") == method]

    def diagnostics(self, uri: str) -> list[Json]:
        return list(self.published.get(uri, {}).get("diagnostics", []))

    def open(self, place: Path | str, text: str | None = None) -> "Document":
        text = Path(place).read_bytes().decode() if text is None else text
        return Document(self, place if isinstance(place, str) else place.as_uri(), text)


class Document:
    """Every change waits for the diagnostics of its version."""

    def __init__(self, editor: Editor, uri: str, text: str) -> None:
        self.editor, self.uri, self.text, self.version = editor, uri, text, 1
        self.seconds = 0.0  # From sending the last change or request to its answer.
        editor.published.pop(uri, None)
        self.deliver("didOpen", {"textDocument": {"uri": uri, "languageId": "gboml", "version": 1, "text": text}})

    def deliver(self, method: str, params: Json) -> None:
        data = frame({"method": f"textDocument/{method}", "params": params})
        start = time.perf_counter()
        self.editor.send(data)
        self.editor.until(lambda: self.editor.published.get(self.uri, {}).get("version") == self.version)
        self.seconds = self.editor.arrived - start

    def change(self, *changes: Json) -> None:
        self.version += 1
        self.deliver(
            "didChange", {"textDocument": {"uri": self.uri, "version": self.version}, "contentChanges": changes}
        )

    def splice(self, start: int, end: int, new: str) -> None:
        span = {"start": position_of(self.text, start), "end": position_of(self.text, end)}
        self.text = self.text[:start] + new + self.text[end:]
        self.change({"range": span, "text": new})

    def replace(self, old: str, new: str) -> None:
        start = self.text.index(old)
        self.splice(start, start + len(old), new)

    def close(self) -> None:
        self.editor.notify("textDocument/didClose", {"textDocument": {"uri": self.uri}})
        self.editor.request("gboml/counters")

    @property
    def diagnostics(self) -> list[Json]:
        return self.editor.diagnostics(self.uri)

    @property
    def errors(self) -> list[Json]:
        return [diagnostic for diagnostic in self.diagnostics if diagnostic["severity"] == 1]

    def position(self, marked: str) -> Json:
        """The place of the `@` in a piece of the text."""
        return position_of(self.text, self.text.index(marked.replace("@", "")) + marked.index("@"))

    def whole(self) -> Json:
        return {"start": position_of(self.text, 0), "end": position_of(self.text, len(self.text))}

    def ask(self, feature: str, marked: str | None = None, **params: Json) -> Json:
        params |= {"textDocument": {"uri": self.uri}} | ({"position": self.position(marked)} if marked else {})
        start = time.perf_counter()
        result = self.editor.request(f"textDocument/{feature}", params)
        self.seconds = self.editor.arrived - start
        return result

    def hover(self, marked: str) -> str:
        return str(self.ask("hover", marked)["contents"]["value"])

    def command(self, name: str, **arguments: Json) -> int:
        call = {"command": f"gboml.{name}", "arguments": [{"uri": self.uri, **arguments}]}
        return self.editor.start("workspace/executeCommand", call)

    def solve(self, **arguments: Json) -> Json:
        return self.editor.answer(self.command("solve", **arguments))
