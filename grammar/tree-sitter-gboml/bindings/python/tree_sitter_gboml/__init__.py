"""GBOML grammar for tree-sitter: `tree_sitter.Language(tree_sitter_gboml.language())`."""

from pathlib import Path

from ._binding import language

HIGHLIGHTS_QUERY = (Path(__file__).parent / "queries/highlights.scm").read_text(encoding="utf-8")
LOCALS_QUERY = (Path(__file__).parent / "queries/locals.scm").read_text(encoding="utf-8")

__all__ = ["HIGHLIGHTS_QUERY", "LOCALS_QUERY", "language"]
