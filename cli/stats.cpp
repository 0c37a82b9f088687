#include "cli/console.h"
#include "cli/interactive.h"
#include "compiler/source/messages.h"

#include <fmt/core.h>

namespace gboml {

int runStats(const Invocation& invocation) {
    CompiledModel model = compileInteractively(invocation);
    const Compiled& compiled = model.compiled;
    if (invocation.json) {
        printJson(model.diagnostics(), [&](JsonWriter& json) { writeStats(json, compiled); });
        return Done;
    }
    std::vector<std::vector<std::string>> table{{"", "columns", "rows", "nonzeros"}};
    for (const Instance& instance : compiled.model->instances) {
        if (instance.isRoot())
            continue;
        size_t heading = table.size(), nonzeros = 0;
        table.push_back({instance.path(), instance.isNode() ? grouped(instance.variables->columns) : "",
                         grouped(instance.constraints->rows)});
        for (const RowBlock& block : compiled.rowsOf(instance)) {
            nonzeros += compiled.nonzerosOf(block);
            table.push_back({fmt::format("  {} {}", compiled.model->locate(block.statement->place()).brief(),
                                         block.statement->syntax->label.text),
                             "", grouped(block.count), grouped(compiled.nonzerosOf(block))});
        }
        table[heading].push_back(grouped(nonzeros));
    }
    printTable(table);
    const Matrix& matrix = compiled.matrix;
    print(stdout, fmt::format("\nT = {}: {} ({} integer), {}, {}\n", compiled.model->horizon.value_or(0),
                              counted(matrix.columns(), "column"), grouped(countIntegers(matrix)),
                              counted(matrix.rows(), "row"), counted(matrix.nonzeros(), "nonzero")));
    return Done;
}

} // namespace gboml
