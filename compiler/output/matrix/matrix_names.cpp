#include "compiler/output/matrix/matrix_names.h"

#include "compiler/source/messages.h"

#include <charconv>
#include <fmt/core.h>

namespace gboml {

namespace {

using Taken = std::unordered_map<std::string, int>;

/// `INFRA`, `NANTES` and `E9` start as infinity, NaN and an exponent do.
bool startsLikeNumber(std::string_view name) {
    std::string start = lowered(name.substr(0, 3));
    return start == "inf" || start == "nan" || (start[0] == 'e' && start.find_first_of("0123456789e.", 1) == 1);
}

std::string uniqueStem(Taken& taken, const Instance& instance, std::string_view name, bool besideNumbers) {
    // Cbc's LP reader takes 100 characters, index included.
    constexpr size_t longest = 72;
    std::string stem = fmt::format("{}.{}", instance.path(), name);
    if (besideNumbers && startsLikeNumber(stem))
        stem.insert(0, "_");
    if (stem.size() > longest)
        stem = stem.substr(0, longest / 2) + "~" + stem.substr(stem.size() - longest / 2);
    int count = ++taken[stem];
    return count == 1 ? stem : fmt::format("{}~{}", stem, count);
}

void appendIndex(std::string& out, int64_t index) {
    char digits[24];
    out.append(index < 0 ? "(m" : "(").append(digits, std::to_chars(digits, std::end(digits), std::abs(index)).ptr) +=
        ')';
}

} // namespace

MatrixNames::MatrixNames(const Compiled& compiled, bool besideNumbers) : compiled(compiled) {
    Taken columns, rows;
    for (const ColumnBlock& block : compiled.columnBlocks)
        columnStems.push_back(uniqueStem(columns, *block.node, block.variable->name.text, besideNumbers));
    for (const RowBlock& block : compiled.rowBlocks) {
        const Name& label = block.statement->syntax->label;
        std::string name = label ? std::string(label.text)
                                 : fmt::format("line{}", compiled.model->locate(block.statement->place()).line());
        rowStems.push_back(uniqueStem(rows, *block.instance, name, besideNumbers));
    }
}

void MatrixNames::appendColumn(std::string& out, ColumnId column) const {
    const ColumnBlock& block = compiled.blockOfColumn(column);
    out += columnStems[&block - compiled.columnBlocks.data()];
    if (block.variable->isVector())
        appendIndex(out, static_cast<int64_t>(column - block.first));
}

void MatrixNames::appendRow(std::string& out, RowId row) const {
    const RowBlock& block = compiled.blockOfRow(row);
    out += rowStems[&block - compiled.rowBlocks.data()];
    if (!block.statement->indexName().empty())
        appendIndex(out, block.indices[static_cast<int64_t>(row - block.first)]);
}

} // namespace gboml
