[(globals) (node) (hyperedge) (node_import) (hyperedge_import) (constraint) (objective) (sum)] @local.scope

(parameter name: (identifier) @local.definition)
(variable name: (identifier) @local.definition)
(for_clause index: (identifier) @local.definition)

(reference !qualifier name: (identifier) @local.reference)
