"""What the fuzzers have found."""

from editor import Editor
from harness import GBOMLC, run, write


def test_an_edit_that_spoils_the_heading_just_before_it():
    with Editor(GBOMLC) as editor:
        model = editor.open("untitled:1", "#NODE n\n#VARIABLES#OBJECTIVES min: 1;")
        model.replace("#OBJ", "OBJ")
        edited = model.errors
        model.close()
        assert edited and edited == editor.open(model.uri, model.text).errors


def test_a_byte_order_mark_before_windows_text_survives_formatting(tmp_path):
    path = write(tmp_path, {"m.txt": b"\xef\xbb\xbf// 5 \x80\n#GLOBAL a=1;"})
    assert run("fmt", path).returncode == 0
    assert path.read_text(encoding="utf-8").startswith("\ufeff// 5 €\n")
