; In the captures of nvim-treesitter-textobjects: a block is a class, and a statement a function.

[(node) (hyperedge) (node_import) (hyperedge_import)] @class.outer
[(horizon) (globals) (parameters) (variables) (expressions) (constraints) (objectives)] @block.outer

[(parameter) (definition) (variable) (constraint) (objective)] @function.outer
(parameter value: (_) @function.inner)
(objective value: (_) @function.inner)

[(sum) (mod)] @call.outer
(sum body: (_) @call.inner)
(for_clause) @loop.outer
(for_clause range: (_) @loop.inner)
(where_clause) @conditional.outer
(where_clause condition: (_) @conditional.inner)
(vector (_) @parameter.inner)
(mod (_) @parameter.inner)
(comment) @comment.outer
