// The grammar of GBOML. It must stay free of conflicts: the compiler walks its LR table to word syntax errors.

const PREC = { or: 1, and: 2, not: 3, add: 4, multiply: 5, negate: 6, power: 7 };

const list = (rule, separator) => seq(rule, repeat(seq(separator, rule)));

const binary = (level, operand, operator) =>
  prec.left(level, seq(field('left', operand), field('operator', operator), field('right', operand)));

const hyperedgeHeading = choice('#HYPEREDGE', '#LINK');

module.exports = grammar({
  name: 'gboml',
  extras: ($) => [/[ \t\r\n\f\uFEFF]/, $.comment],
  word: ($) => $.identifier,

  rules: {
    source_file: ($) => seq(optional($.horizon), optional($.globals), repeat($._block)),

    horizon: ($) => seq('#TIMEHORIZON', $.definition),
    globals: ($) => seq('#GLOBAL', repeat($.parameter)),
    _block: ($) => choice($.node, $.hyperedge, $.node_import, $.hyperedge_import),

    // Every block between a node's heading and its own #VARIABLES is its child.
    node: ($) =>
      seq(
        '#NODE',
        field('name', $.identifier),
        optional($.parameters),
        repeat($._block),
        $.variables,
        optional($.expressions),
        optional($.constraints),
        optional($.objectives),
      ),
    hyperedge: ($) =>
      seq(
        hyperedgeHeading,
        field('name', $.identifier),
        optional($.parameters),
        optional($.expressions),
        optional($.constraints),
      ),

    node_import: ($) =>
      seq(
        '#NODE',
        field('name', $.identifier),
        '=',
        $.source,
        choice(';', seq('with', repeat1(choice($.parameter, $.visibility_change)))),
      ),
    hyperedge_import: ($) =>
      seq(
        hyperedgeHeading,
        field('name', $.identifier),
        '=',
        $.source,
        optional(choice(';', seq('with', repeat1(choice($.parameter, $.renaming))))),
      ),
    source: ($) => seq('import', list(field('block', $.identifier), '.'), 'from', field('file', $.string)),
    visibility_change: ($) => seq(field('name', $.identifier), field('visibility', $._visibility), ';'),
    renaming: ($) => seq(field('old', $.identifier), '<-', field('new', $.identifier), ';'),

    parameters: ($) => seq('#PARAMETERS', repeat($.parameter)),
    parameter: ($) =>
      seq(field('name', $.identifier), '=', field('value', choice($._expression, $.vector, $.data_import)), ';'),
    vector: ($) => seq('{', list($._expression, ','), '}'),
    data_import: ($) => seq('import', field('file', $.string)),

    variables: ($) => seq('#VARIABLES', repeat($.variable)),
    variable: ($) =>
      seq(
        field('visibility', $._visibility),
        optional(field('kind', choice('continuous', 'integer', 'binary'))),
        optional(field('role', choice('state', 'action', 'sizing', 'auxiliary'))),
        ':',
        field('name', $.identifier),
        optional(seq('[', field('size', $._expression), ']')),
        optional(seq('<-', field('link', $.reference))),
        ';',
      ),
    _visibility: () => choice('internal', 'external'),

    expressions: ($) => seq('#EXPRESSION', repeat($.definition)),
    definition: ($) => seq(field('name', $.identifier), '=', field('value', $._expression), ';'),

    constraints: ($) => seq('#CONSTRAINTS', repeat($.constraint)),
    constraint: ($) =>
      seq(
        optional(seq(field('label', $.identifier), ':')),
        field('left', $._expression),
        field('relation', choice('==', '<=', '>=')),
        field('right', $._expression),
        optional($.for_clause),
        optional($.where_clause),
        ';',
      ),

    objectives: ($) => seq('#OBJECTIVES', repeat($.objective)),
    objective: ($) =>
      seq(
        field('sense', choice('min', 'max')),
        optional(field('label', $.identifier)),
        ':',
        field('value', $._expression),
        optional($.for_clause),
        optional($.where_clause),
        ';',
      ),

    for_clause: ($) => seq('for', field('index', $.identifier), 'in', field('range', $.range)),
    range: ($) =>
      seq(
        '[',
        field('first', $._expression),
        choice(',', ':', seq(':', field('step', $._expression), ':')),
        field('last', $._expression),
        ']',
      ),
    where_clause: ($) => seq('where', field('condition', $._condition)),

    _condition: ($) => choice($.comparison, $.logical_condition, $.not_condition, $.parenthesized_condition),
    comparison: ($) =>
      seq(
        field('left', $._expression),
        field('operator', choice('==', '!=', '<', '<=', '>', '>=')),
        field('right', $._expression),
      ),
    logical_condition: ($) => choice(binary(PREC.or, $._condition, 'or'), binary(PREC.and, $._condition, 'and')),
    not_condition: ($) => prec(PREC.not, seq('not', field('operand', $._condition))),
    parenthesized_condition: ($) => seq('(', $._condition, ')'),

    _expression: ($) =>
      choice($.number, $.reference, $.binary_expression, $.negation, $.parenthesized_expression, $.mod, $.sum),
    binary_expression: ($) =>
      choice(
        binary(PREC.add, $._expression, choice('+', '-')),
        binary(PREC.multiply, $._expression, choice('*', '/')),
        binary(PREC.power, $._expression, '**'),
      ),
    negation: ($) => prec(PREC.negate, seq('-', field('operand', $._expression))),
    parenthesized_expression: ($) => seq('(', $._expression, ')'),
    mod: ($) => seq('mod', '(', field('left', $._expression), ',', field('right', $._expression), ')'),
    sum: ($) => seq('sum', '(', field('body', $._expression), $.for_clause, optional($.where_clause), ')'),
    reference: ($) =>
      seq(
        optional(seq(field('qualifier', $.identifier), '.')),
        field('name', $.identifier),
        optional(seq('[', field('index', $._expression), ']')),
      ),

    identifier: () => /[A-Za-z_][A-Za-z0-9_$]*/,
    number: () => /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/,
    string: () => /"[^"\r\n]*"/,
    comment: () => /\/\/[^\r\n]*/,
  },
});
