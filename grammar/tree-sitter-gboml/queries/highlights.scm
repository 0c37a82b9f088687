(comment) @comment
(number) @number
(string) @string

[
  "#TIMEHORIZON" "#GLOBAL" "#NODE" "#HYPEREDGE" "#LINK"
  "#PARAMETERS" "#VARIABLES" "#EXPRESSION" "#CONSTRAINTS" "#OBJECTIVES"
  "import" "from" "with" "for" "in" "where" "min" "max" "internal" "external"
] @keyword

["and" "or" "not"] @keyword.operator
["continuous" "integer" "binary" "state" "action" "sizing" "auxiliary"] @type.builtin
["sum" "mod"] @function.builtin
["+" "-" "*" "/" "**" "=" "==" "!=" "<" "<=" ">" ">=" "<-"] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ":" ";" "."] @punctuation.delimiter

; No two patterns capture one node, since editors disagree on which would win.
(node name: (identifier) @type)
(hyperedge name: (identifier) @type)
(node_import name: (identifier) @type)
(hyperedge_import name: (identifier) @type)
(source block: (identifier) @type)
(renaming (identifier) @type)
(reference qualifier: (identifier) @type)

(parameter name: (identifier) @constant)
(definition name: (identifier) @constant)
(variable name: (identifier) @variable)
(visibility_change name: (identifier) @variable)
(for_clause index: (identifier) @variable.parameter)
(constraint label: (identifier) @label)
(objective label: (identifier) @label)

((reference name: (identifier) @variable.builtin) (#match? @variable.builtin "^[tT]$"))
((reference name: (identifier) @variable) (#not-match? @variable "^[tT]$"))
