#include "cli/legacy_dumps.h"

#include "cli/console.h"
#include "compiler/output/matrix/matrix_names.h"

#include <fmt/core.h>

namespace gboml {

namespace {

void printBlock(const ParsedFile& file, const Block& block, size_t depth);

void printSection(const Section* section, size_t depth) {
    if (!section)
        return;
    std::string indent(2 * depth, ' ');
    print(stdout, fmt::format("{}{} {}\n", indent, spellingOf(section->kind), section->name.text));
    auto entries = [&](const auto& list) {
        for (const auto& entry : list)
            print(stdout, fmt::format("{}  {}\n", indent, section->textOf(entry.span)));
    };
    entries(section->parameters);
    entries(section->variables);
    entries(section->statements);
}

void printBlock(const ParsedFile& file, const Block& block, size_t depth) {
    printSection(block.head, depth);
    printSection(block.parameters, depth + 1);
    for (int32_t child : block.children)
        printBlock(file, file.block(child), depth + 1);
    for (const Section* section : {block.variables, block.expressions, block.constraints, block.objectives})
        printSection(section, depth + 1);
}

} // namespace

void printTokens(const ParsedFile& file) {
    for (const Token& token : tokenize(file.source->text))
        if (token.kind != TokenKind::End)
            print(stdout, fmt::format("{}: {}\n", file.source->lineOf(token.span.begin) + 1, token.text));
}

void printTree(const ParsedFile& file) {
    printSection(file.horizon, 0);
    printSection(file.globals, 0);
    for (int32_t block : file.topLevel)
        printBlock(file, file.block(block), 0);
}

void printMatrix(const Compiled& compiled) {
    const Matrix& matrix = compiled.matrix;
    MatrixNames names(compiled);
    std::string line = fmt::format("minimise: {}", matrix.offset);
    auto addTerm = [&](double coefficient, size_t column) {
        names.appendColumn(line += fmt::format(" {:+} ", coefficient), ColumnId{column});
    };
    for (size_t column = 0; column < matrix.columns(); column++)
        if (matrix.cost[column] != 0)
            addTerm(matrix.cost[column], column);
    print(stdout, line + "\n");
    for (size_t row = 0; row < matrix.rows(); row++) {
        constexpr std::string_view relations[] = {"==", "<=", ">="};
        names.appendRow(line = "", RowId{row});
        line += ':';
        for (size_t at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; at++)
            addTerm(matrix.value[at], static_cast<size_t>(matrix.column[at]));
        print(stdout, fmt::format("{} {} {}\n", line, relations[static_cast<int>(matrix.sense[row])], matrix.rhs[row]));
    }
}

} // namespace gboml
