"""Of gboml's compiler, only its classes are supported."""

from .._unsupported import refusing
from . import classes as classes

compile_gboml = refusing("compile_gboml", "GbomlGraph, or gbomlc.load(file).matrix()")
compile_gboml_mdp = refusing("compile_gboml_mdp", "the real gboml")
parse_file = refusing("parse_file", "GbomlGraph.import_all_nodes_and_edges")
