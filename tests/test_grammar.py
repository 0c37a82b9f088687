"""The grammar's corpus and queries, through the tree-sitter runtime that gbomlc links."""

import ctypes
import re
import subprocess

import pytest
from harness import ROOT

GRAMMAR = ROOT / "grammar" / "tree-sitter-gboml"
CASES = {
    name: (source, tree)
    for path in sorted((GRAMMAR / "test/corpus").iterdir())
    for name, source, tree in re.findall(r"=+\n(.*?)\n=+\n(.*?)\n---+\n(.*?)(?=\n===|\Z)", path.read_text(), re.DOTALL)
}
PROBE = """
#include <string.h>
#include <tree_sitter/api.h>
const TSLanguage *tree_sitter_gboml(void);
char *parse(const char *text) {
    TSParser *parser = ts_parser_new();
    ts_parser_set_language(parser, tree_sitter_gboml());
    return ts_node_string(ts_tree_root_node(ts_parser_parse_string(parser, NULL, text, strlen(text))));
}
int count_patterns(const char *text) {
    uint32_t offset;
    TSQueryError error;
    TSQuery *query = ts_query_new(tree_sitter_gboml(), text, strlen(text), &offset, &error);
    return query ? ts_query_pattern_count(query) : -1;
}
"""


@pytest.fixture(scope="module")
def runtime(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grammar")
    (folder / "probe.c").write_text(PROBE)
    sources = [folder / "probe.c", GRAMMAR / "src/parser.c"]
    subprocess.run(["cc", "-shared", "-fPIC", "-o", folder / "probe.so", *sources, "-ltree-sitter"], check=True)
    library = ctypes.CDLL(str(folder / "probe.so"))
    library.parse.restype = ctypes.c_char_p
    return library


@pytest.mark.parametrize("name", CASES)
def test_corpus(runtime, name):
    source, tree = CASES[name]
    assert re.sub(r"\w+: ", "", runtime.parse(source.encode()).decode()) == " ".join(tree.split())


QUERIES = [*GRAMMAR.glob("queries/*.scm"), *ROOT.glob("editors/helix/queries/*.scm")]


@pytest.mark.parametrize("query", QUERIES, ids=lambda path: f"{path.parent.parent.name}/{path.name}")
def test_queries_compile(runtime, query):
    assert runtime.count_patterns(query.read_bytes()) > 0


def test_the_c_binding_installs_and_links(tmp_path):
    (tmp_path / "use.c").write_text(
        "#include <tree_sitter/api.h>\n#include <tree_sitter/tree-sitter-gboml.h>\n"
        "int main(void) { return !ts_parser_set_language(ts_parser_new(), tree_sitter_gboml()); }"
    )
    script = f"""cmake -S '{GRAMMAR}' -B build -DCMAKE_INSTALL_PREFIX="$PWD" -DCMAKE_INSTALL_LIBDIR=lib
        cmake --build build --target install
        cc use.c $(PKG_CONFIG_PATH=lib/pkgconfig pkg-config --cflags --libs tree-sitter-gboml) -ltree-sitter
        LD_LIBRARY_PATH=lib ./a.out"""
    assert subprocess.run(["sh", "-ec", script], cwd=tmp_path, check=False).returncode == 0


def test_editors_that_use_the_grammar_alone_keep_the_statements_around_a_broken_one(runtime):
    tree = runtime.parse(b"#NODE n #VARIABLES #CONSTRAINTS a >= 1; b >= * ; c >= 1; #NODE m #VARIABLES").decode()
    assert tree.count("(node ") == 2 and tree.count("(constraint ") >= 2
