; A block is a type, and a statement a function.

[(node) (hyperedge) (node_import) (hyperedge_import)] @class.around
[(parameters) (variables) (expressions) (constraints) (objectives)] @class.inside

[(parameter) (definition) (variable) (constraint) (objective)] @function.around
(parameter value: (_) @function.inside)
(objective value: (_) @function.inside)

(vector (_) @parameter.inside)
(mod (_) @parameter.inside)
(comment) @comment.inside
(comment)+ @comment.around
