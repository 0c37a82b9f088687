#include "compiler/expand/row_writer.h"

#include <algorithm>

namespace gboml {

namespace {

struct Entry {
    int32_t column;
    double value;
};

/// Whether different values of the index in `slot` surely give entries at least one apart.
bool isInjective(const Program& program, NodeId id, int32_t slot) {
    const Node& node = program[id];
    auto uses = [&](NodeId part) { return (program[part].uses >> slot & 1) != 0; };
    auto isStride = [&](NodeId part) { return program.isConstant(part) && std::abs(program[part].value) >= 1; };
    switch (node.op) {
    case Op::Index: return node.detail == slot;
    case Op::Negate: return isInjective(program, node.a, slot);
    case Op::Multiply:
        return (isStride(node.a) && isInjective(program, node.b, slot)) ||
               (isStride(node.b) && isInjective(program, node.a, slot));
    case Op::Add: {
        auto parts = program.operandsOf(node);
        return std::ranges::count_if(parts, uses) == 1 &&
               isInjective(program, *std::ranges::find_if(parts, uses), slot);
    }
    default: return false;
    }
}

/// Adds up the entries of one column, in written order.
void merge(std::vector<Entry>& entries) {
    constexpr size_t few = 16;
    if (entries.size() > few && !std::ranges::is_sorted(entries, {}, &Entry::column))
        std::ranges::stable_sort(entries, {}, &Entry::column);
    bool sorted = entries.size() > few;
    size_t kept = 0;
    for (const Entry& entry : entries) {
        size_t same = sorted && kept > 0 ? kept - 1 : 0;
        while (same < kept && entries[same].column != entry.column)
            same++;
        if (same < kept)
            entries[same].value += entry.value;
        else
            entries[kept++] = entry;
    }
    entries.resize(kept);
}

Sense senseOf(Relation relation) {
    return relation == Relation::Equal ? Sense::Equal : relation == Relation::AtMost ? Sense::AtMost : Sense::AtLeast;
}

/// The one infinite right-hand side that a row may have is that which makes it no limit.
bool isValidSide(Relation relation, double side) {
    return std::isfinite(side) ||
           (relation != Relation::Equal && side == (relation == Relation::AtMost ? HUGE_VAL : -HUGE_VAL));
}

} // namespace

RowWriter::RowWriter(const Compiled& compiled, const RowBlock& block)
    : block(block), statement(*block.statement), firstColumns(compiled.firstColumns(*block.instance, statement)) {
    bool constantCoefficients = true;
    for (const Term& term : statement.form.terms)
        if (term.variable != noNode && !isZero(statement.program, term)) {
            width++;
            constantCoefficients = constantCoefficients && statement.program.isConstant(term.coefficient);
        }
    merges = mayRepeatColumns();
    uniform = constantCoefficients && !merges && statement.form.sums.empty();
}

bool RowWriter::mayRepeatColumns() const {
    struct Use {
        int64_t firstColumn;
        std::optional<AffineIndex> index;
    };
    const Program& program = statement.program;
    std::vector<Use> uses;
    auto add = [&](const LinearForm& form) {
        for (const Term& term : form.terms) {
            if (term.variable == noNode || isZero(program, term))
                continue;
            const Node& variable = program[term.variable];
            if (form.loop >= 0 && (variable.a == noNode || !isInjective(program, variable.a, 1)))
                return false;
            uses.push_back({firstColumns[variable.detail],
                            variable.a == noNode ? AffineIndex{} : affineIndex(program, variable.a, 0)});
        }
        return true;
    };
    add(statement.form);
    for (const LinearForm& sum : statement.form.sums)
        if (!sum.sums.empty() || !add(sum))
            return true;
    // Two uses of one variable stay apart if they move in step, as `x[t]` and `x[t+1]` do.
    std::ranges::sort(uses, {},
                      [](const Use& use) { return std::pair(use.firstColumn, use.index ? use.index->shift : 0); });
    return std::ranges::adjacent_find(uses, [](const Use& a, const Use& b) {
               return a.firstColumn == b.firstColumn &&
                      (!a.index || !b.index || a.index->scale != b.index->scale || a.index->shift == b.index->shift);
           }) != uses.end();
}

template <class Emit>
void RowWriter::expandRows(size_t position, size_t count, Emit emit) const {
    constexpr size_t cachedEntries = 1 << 15;
    size_t stride = std::clamp<size_t>(cachedEntries / (width + 1), 1, Batch::capacity);
    TermWalker walker(statement);
    std::array<int64_t, Batch::capacity> lanes;
    std::array<double, Batch::capacity> constants;
    std::vector<Entry> outer(std::min(stride, count) * width), row;
    size_t term = 0, lane = 0;
    TermVisitor placeOuter = [&](const TermBatch& terms) {
        if (!terms.variable) {
            for (size_t i = 0; i < terms.count; i++)
                constants[i] += terms.coefficients[i];
            return;
        }
        int64_t first = firstColumns[terms.variable->detail];
        for (size_t i = 0; i < terms.count; i++)
            outer[i * width + term] = {static_cast<int32_t>(first + terms.entries[i]), terms.coefficients[i]};
        term++;
    };
    size_t mergeAt = 1 << 22;
    TermVisitor appendInner = [&](const TermBatch& terms) {
        for (size_t i = 0; i < terms.count; i++)
            if (terms.variable)
                row.push_back({static_cast<int32_t>(firstColumns[terms.variable->detail] + terms.entries[i]),
                               terms.coefficients[i]});
            else
                constants[lane] += terms.coefficients[i];
        // Nested sums can visit far more terms than the row will have columns.
        if (merges && row.size() > mergeAt) {
            merge(row);
            mergeAt = std::max(mergeAt, 2 * row.size());
        }
    };
    for (size_t done = 0; done < count; done += stride) {
        std::span<int64_t> candidates(lanes.data(), std::min(stride, count - done));
        block.indices.copy(static_cast<int64_t>(position + done), candidates);
        std::fill_n(constants.begin(), candidates.size(), 0);
        term = 0;
        walker.visitOuter(candidates, placeOuter);
        for (lane = 0; lane < candidates.size(); lane++) {
            std::span<const Entry> entries(outer.data() + lane * width, width);
            if (merges || !statement.form.sums.empty()) {
                row.assign(entries.begin(), entries.end());
                walker.visitSums(candidates[lane], appendInner);
                if (merges)
                    merge(row);
                entries = row;
            }
            emit(entries, constants[lane]);
        }
    }
}

size_t RowWriter::count(size_t position, size_t count) const {
    if (uniform)
        return count * width;
    size_t nonzeros = 0;
    expandRows(position, count, [&](std::span<const Entry> entries, double) {
        for (const Entry& entry : entries)
            nonzeros += entry.value != 0 ? 1 : 0;
    });
    return nonzeros;
}

bool RowWriter::write(size_t position, size_t count, size_t offset, Matrix& matrix) const {
    size_t row = block.first + position;
    std::fill_n(matrix.sense.data() + row, count, senseOf(statement.syntax->relation));
    if (uniform)
        return writeUniform(position, count, offset, matrix);
    bool finite = true;
    expandRows(position, count, [&](std::span<const Entry> entries, double constant) {
        for (const Entry& entry : entries)
            if (entry.value != 0) {
                finite = finite && std::isfinite(entry.value);
                matrix.column[offset] = entry.column;
                matrix.value[offset++] = entry.value;
            }
        finite = finite && isValidSide(statement.syntax->relation, -constant);
        if (constant != 0)
            matrix.rhs[row] = -constant;
        matrix.rowStart[++row] = static_cast<uint32_t>(offset);
    });
    return finite;
}

bool RowWriter::writeUniform(size_t position, size_t count, size_t offset, Matrix& matrix) const {
    TermWalker walker(statement);
    std::array<int64_t, Batch::capacity> lanes;
    size_t row = block.first + position, term = 0;
    bool finite = true;
    TermVisitor place = [&](const TermBatch& terms) {
        size_t size = terms.count, step = width;
        if (!terms.variable) {
            double* rhs = matrix.rhs.data() + row;
            for (size_t i = 0; i < size; i++)
                rhs[i] -= terms.coefficients[i];
            finite = finite && std::all_of(rhs, rhs + size, [relation = statement.syntax->relation](double side) {
                         return isValidSide(relation, side);
                     });
            return;
        }
        int32_t* columns = matrix.column.data() + offset + term;
        double* values = matrix.value.data() + offset + term++;
        int64_t first = firstColumns[terms.variable->detail];
        double coefficient = terms.coefficients[0];
        finite = finite && std::isfinite(coefficient);
        for (size_t i = 0; i < size; i++) {
            columns[i * step] = static_cast<int32_t>(first + terms.entries[i]);
            values[i * step] = coefficient;
        }
    };
    for (size_t done = 0; done < count; done += lanes.size()) {
        std::span<int64_t> candidates(lanes.data(), std::min(lanes.size(), count - done));
        block.indices.copy(static_cast<int64_t>(position + done), candidates);
        term = 0;
        walker.visitOuter(candidates, place);
        uint32_t* starts = matrix.rowStart.data() + row + 1;
        auto start = static_cast<uint32_t>(offset), step = static_cast<uint32_t>(width);
        for (uint32_t i = 0, size = static_cast<uint32_t>(candidates.size()); i < size; i++)
            starts[i] = start + (i + 1) * step;
        row += candidates.size();
        offset += candidates.size() * width;
    }
    return finite;
}

} // namespace gboml
