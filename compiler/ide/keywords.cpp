#include "compiler/ide/keywords.h"

#include <algorithm>

namespace gboml {

namespace {

constexpr KeywordHelp keywordHelp[] = {
    {"#TIMEHORIZON",
     "Sets `T`, the number of time steps. A statement that mentions `t` stands for one row for each `t` from 0 to `T - "
     "1`.",
     "#TIMEHORIZON\n    T = 24 * 7;"},
    {"#GLOBAL",
     "Defines parameters that every block can read, as `global.NAME`. Imported blocks see those of the main file.",
     "#GLOBAL\n    wacc = 0.07;"},
    {"#NODE",
     "Starts a node: a part of the system with parameters, variables, constraints and objectives of its own. Blocks "
     "that stand before its `#VARIABLES` are its children.",
     "#NODE PLANT\n    #VARIABLES\n        external: power[T];"},
    {"#HYPEREDGE", "Starts a hyperedge: constraints that tie together the external variables of the nodes beside it.",
     "#HYPEREDGE BUS\n    #CONSTRAINTS\n        PLANT.power[t] == TOWN.load[t];"},
    {"#LINK",
     "Another word for `#HYPEREDGE`: constraints that tie together the external variables of the nodes beside it.",
     "#LINK BUS\n    #CONSTRAINTS\n        PLANT.power[t] == TOWN.load[t];"},
    {"#PARAMETERS",
     "Defines the known numbers of a block. Each sees those above it. A unit in the comment behind one is checked.",
     "#PARAMETERS\n    capex = 380; // MEur/GW\n    sun = import \"sun.csv\";"},
    {"#VARIABLES",
     "Declares what the solver chooses. Variables are free, and so can be negative, until a constraint bounds them. "
     "Every node needs this heading.",
     "#VARIABLES\n    internal: capacity;\n    external: power[T];"},
    {"#EXPRESSION",
     "Lists named expressions. They are read, but nothing can use them: write the expression out where it is needed.",
     "#EXPRESSION\n    net = made[t] - used[t];"},
    {"#CONSTRAINTS",
     "Lists linear equations and inequalities, with `==`, `<=` or `>=`. A label names one in the results.",
     "#CONSTRAINTS\n    power[t] >= 0;\n    limit: power[t] <= capacity;"},
    {"#OBJECTIVES", "Lists the costs of a node. Those of all nodes are added up, and the total is minimised.",
     "#OBJECTIVES\n    min: capex * capacity;\n    min fuel: price * power[t];"},
    {"internal", "Only its own node can use this variable, and the parent through `<-`.", "internal: level[T];"},
    {"external", "Hyperedges beside the node can use this variable too.", "external: power[T];"},
    {"continuous", "The variable takes any real value, negative ones included. This is the default.",
     "internal continuous: level[T];"},
    {"integer", "The variable takes whole values, negative ones included. Such a model takes longer to solve.",
     "internal integer: turbines;"},
    {"binary", "The variable is 0 or 1. Such a model takes longer to solve.", "internal binary: running[T];"},
    {"state", "Tells the reader that the variable describes a state. It has no effect on the model.",
     "internal state: level[T];"},
    {"action", "Tells the reader that the variable is an operating decision. It has no effect on the model.",
     "external action: charge[T];"},
    {"sizing", "Tells the reader that the variable is an investment decision. It has no effect on the model.",
     "internal sizing: capacity;"},
    {"auxiliary", "Tells the reader that the variable only helps to state others. It has no effect on the model.",
     "internal auxiliary: excess[T];"},
    {"min", "Adds this to the total that is minimised; with `t` in it, once for every time step.",
     "min fuel: price * power[t];"},
    {"max", "Subtracts this from the total that is minimised, so a profit shows as a negative objective.",
     "max sales: price[t] * sold[t];"},
    {"for",
     "Repeats a statement, or the term of a sum, for each value of an index. With it, `t` is unknown unless it is that "
     "index.",
     "level[24 * day] == 0 for day in [0:6];"},
    {"in", "Gives the range of an index, as `[first:last]` or `[first:step:last]`. Both ends are included.",
     "sum(power[i] for i in [0:24:T-1]) <= quota;"},
    {"where", "Keeps only the rows, or the terms of a sum, for which a condition on indices and parameters holds.",
     "power[t] == 0 where mod(t, 24) < 6;"},
    {"and", "Holds if both conditions do. The second is not looked at if the first fails.",
     "power[t] == 0 where t >= 10 and t < 20;"},
    {"or", "Holds if either condition does. It binds less tightly than `and`.",
     "level[t] == 0 where t == 0 or t == T - 1;"},
    {"not", "Turns a condition round.", "power[t] == 0 where not (t < 6 or t > 20);"},
    {"sum", "Adds up a term over a range, whose ends are both included. An empty sum is 0.",
     "sum(power[i] for i in [0:T-1]) <= quota;"},
    {"mod", "The remainder of a division, with the sign of the divisor. It repeats a profile, or closes a cycle.",
     "power[t] >= daily[mod(t, 24)];"},
    {"import",
     "Reads a series from a data file or from one column of a table, or copies a block from a library. A path starts "
     "at the folder of this file.",
     "wind = import \"profiles.csv:wind\";\n#NODE ROOF = import PV from \"library.gboml\";"},
    {"from", "Names the library that a block is copied from. The copy sees the horizon and globals of the main file.",
     "#NODE ROOF = import PV from \"library.gboml\";"},
    {"with",
     "Changes the imported copy: the definition of a parameter, whether a variable is external, or the nodes of a "
     "hyperedge.",
     "#NODE ROOF = import PV from \"library.gboml\" with\n    capex = 250;\n    capacity external;"},
    {"inf", "Infinity. An inequality that it makes always true is no limit.", "limit = inf;"},
    {"<-",
     "In a declaration, gives another name to a child's variable. After `with`, replaces a node that a hyperedge uses.",
     "external: power[T] <- PANEL.power[T];"},
};

} // namespace

const KeywordHelp* helpOn(std::string_view word) {
    const auto* found = std::ranges::find(keywordHelp, word, &KeywordHelp::word);
    return found == std::end(keywordHelp) ? nullptr : found;
}

} // namespace gboml
