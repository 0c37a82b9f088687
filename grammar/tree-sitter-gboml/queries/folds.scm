[
  (globals) (node) (hyperedge) (node_import) (hyperedge_import)
  (parameters) (variables) (expressions) (constraints) (objectives) (vector)
] @fold
