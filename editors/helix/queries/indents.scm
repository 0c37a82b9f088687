[
  (horizon) (globals) (node) (hyperedge) (node_import) (hyperedge_import)
  (parameters) (variables) (expressions) (constraints) (objectives)
] @indent @extend

(vector) @indent
"}" @outdent
