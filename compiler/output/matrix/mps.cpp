#include "compiler/output/json_writer.h"
#include "compiler/output/matrix/matrix_files.h"
#include "compiler/output/matrix/matrix_names.h"
#include "compiler/platform/disk.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gboml {

namespace {

class MpsWriter {
public:
    MpsWriter(const Compiled& compiled, const Path& path, const Checkpoint& checkpoint)
        : matrix(compiled.matrix), names(compiled), file(path, checkpoint) {}

    void write() {
        file.write("NAME model FREE\nROWS\n N cost\n");
        for (size_t row = 0; row < matrix.rows(); row++) {
            line = {' ', "ELG"[static_cast<int>(matrix.sense[row])], ' '};
            names.appendRow(line, RowId{row});
            file.write(line += '\n');
        }
        file.write("COLUMNS\n");
        writeColumns();
        file.write("RHS\n");
        for (size_t row = 0; row < matrix.rows(); row++)
            if (matrix.rhs[row] != 0)
                writeEntry("rhs", row, writtenSide(matrix.rhs[row]));
        file.write("BOUNDS\n");
        for (size_t column = 0; column < matrix.columns(); column++) {
            line = matrix.kind[column] == ColumnKind::Binary ? " BV bound " : " FR bound ";
            names.appendColumn(line, ColumnId{column});
            file.write(line += '\n');
        }
        if (hasConstant())
            file.write(line.assign(" FX bound ").append(constantColumn).append(" 1\n"));
        file.write("ENDATA\n");
        file.commit();
    }

private:
    static constexpr size_t objectiveRow = SIZE_MAX;

    bool hasConstant() const { return matrix.offset != 0 || matrix.columns() == 0; }

    void writeEntry(std::string_view column, size_t row, double value) {
        line.assign(" ").append(column) += ' ';
        if (row == objectiveRow)
            line += "cost";
        else
            names.appendRow(line, RowId{row});
        appendNumber(line += ' ', value);
        file.write(line += '\n');
    }

    void markIntegers(bool wanted) {
        if (std::exchange(inIntegers, wanted) != wanted)
            file.write(wanted ? " marker 'MARKER' 'INTORG'\n" : " marker 'MARKER' 'INTEND'\n");
    }

    /// MPS goes by column. Turning a slice of columns at a time spares a second copy of the matrix.
    void writeColumns() {
        std::vector<uint32_t> start(matrix.columns() + 1);
        for (int32_t column : matrix.column)
            start[column + 1]++;
        std::partial_sum(start.begin(), start.end(), start.begin());
        size_t sliceSize = std::max<size_t>(matrix.nonzeros() / 16, 1 << 16);
        for (size_t first = 0, last = 0; first < matrix.columns(); first = last) {
            last = first + 1;
            while (last < matrix.columns() && start[last + 1] - start[first] <= sliceSize)
                last++;
            writeSlice(first, std::span(start).subspan(first, last - first + 1));
        }
        markIntegers(false);
        if (hasConstant())
            writeEntry(constantColumn, objectiveRow, matrix.offset);
    }

    void writeSlice(size_t first, std::span<const uint32_t> start) {
        size_t count = start.size() - 1;
        std::vector<std::pair<uint32_t, uint32_t>> entries(start.back() - start[0]); // Row, and position in the matrix.
        std::vector<uint32_t> next(start.begin(), start.end());
        for (uint32_t row = 0; row < matrix.rows(); row++)
            for (uint32_t at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; at++)
                if (size_t i = static_cast<size_t>(matrix.column[at]) - first; i < count)
                    entries[next[i]++ - start[0]] = {row, at};
        std::string name;
        for (size_t i = 0; i < count; i++) {
            markIntegers(matrix.kind[first + i] != ColumnKind::Continuous);
            name.clear();
            names.appendColumn(name, ColumnId{first + i});
            if (matrix.cost[first + i] != 0 || start[i] == start[i + 1])
                writeEntry(name, objectiveRow, matrix.cost[first + i]);
            for (auto [row, at] : std::span(entries).subspan(start[i] - start[0], start[i + 1] - start[i]))
                writeEntry(name, row, matrix.value[at]);
        }
    }

    const Matrix& matrix;
    MatrixNames names;
    AtomicFile file;
    std::string line;
    bool inIntegers = false;
};

} // namespace

void writeMps(const Compiled& compiled, const Path& path, const Checkpoint& checkpoint) {
    MpsWriter(compiled, path, checkpoint).write();
}

} // namespace gboml
