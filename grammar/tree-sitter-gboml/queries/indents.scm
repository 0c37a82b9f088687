; In the captures of nvim-treesitter. Helix has its own, in editors/helix/queries.

[
  (horizon) (globals) (node) (hyperedge) (node_import) (hyperedge_import)
  (parameters) (variables) (expressions) (constraints) (objectives)
  (parameter) (constraint) (objective)
] @indent.begin

"}" @indent.branch
(comment) @indent.auto
