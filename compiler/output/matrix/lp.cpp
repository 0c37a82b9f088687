#include "compiler/output/json_writer.h"
#include "compiler/output/matrix/matrix_files.h"
#include "compiler/output/matrix/matrix_names.h"
#include "compiler/platform/disk.h"

#include <algorithm>

namespace gboml {

namespace {

class LpWriter {
public:
    LpWriter(const Compiled& compiled, const Path& path, const Checkpoint& checkpoint)
        : matrix(compiled.matrix), names(compiled, true), file(path, checkpoint) {}

    void write() {
        writeObjective();
        file.write("Subject To\n");
        for (size_t row = 0; row < matrix.rows(); row++)
            writeRow(row);
        // GLPK refuses a file without constraints.
        if (matrix.rows() == 0)
            file.write(line.assign(" no_constraints: ").append(constantColumn).append(" >= 0\n"));
        file.write("Bounds\n");
        for (size_t column = 0; column < matrix.columns(); column++)
            if (matrix.kind[column] != ColumnKind::Binary)
                writeName(column, " free\n");
        if (hasConstant())
            file.write(line.assign(" ").append(constantColumn).append(" = 1\n"));
        writeKind(ColumnKind::Integer, "Generals\n");
        writeKind(ColumnKind::Binary, "Binaries\n");
        file.write("End\n");
        file.commit();
    }

private:
    bool hasConstant() const { return matrix.offset != 0 || matrix.columns() == 0 || matrix.rows() == 0; }

    /// A column past the last stands for the constant one.
    void addTerm(double coefficient, size_t column) {
        constexpr size_t width = 100;
        if (line.size() > width) {
            file.write(line += '\n');
            line = "  ";
        }
        appendNumber(line += coefficient < 0 ? " - " : " + ", std::abs(coefficient));
        if (column < matrix.columns())
            names.appendColumn(line += ' ', ColumnId{column});
        else
            line.append(" ").append(constantColumn);
    }

    void writeObjective() {
        // A column must occur somewhere before its bounds do.
        std::vector<bool> inRow(matrix.columns());
        for (int32_t column : matrix.column)
            inRow[column] = true;
        file.write("Minimize\n");
        line = " cost:";
        for (size_t column = 0; column < matrix.columns(); column++)
            if (matrix.cost[column] != 0 || !inRow[column] || column == 0)
                addTerm(matrix.cost[column], column);
        if (hasConstant())
            addTerm(matrix.offset, matrix.columns());
        file.write(line += '\n');
    }

    void writeRow(size_t row) {
        constexpr std::string_view relations[] = {" = ", " <= ", " >= "};
        names.appendRow(line = " ", RowId{row});
        line += ':';
        for (size_t at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; at++)
            addTerm(matrix.value[at], static_cast<size_t>(matrix.column[at]));
        if (matrix.rowStart[row] == matrix.rowStart[row + 1])
            addTerm(0, 0);
        appendNumber(line += relations[static_cast<int>(matrix.sense[row])], writtenSide(matrix.rhs[row]));
        file.write(line += '\n');
    }

    void writeName(size_t column, std::string_view rest) {
        names.appendColumn(line = " ", ColumnId{column});
        file.write(line += rest);
    }

    void writeKind(ColumnKind kind, std::string_view heading) {
        if (std::ranges::count(matrix.kind, kind) > 0)
            file.write(heading);
        for (size_t column = 0; column < matrix.columns(); column++)
            if (matrix.kind[column] == kind)
                writeName(column, "\n");
    }

    const Matrix& matrix;
    MatrixNames names;
    AtomicFile file;
    std::string line;
};

} // namespace

void writeLp(const Compiled& compiled, const Path& path, const Checkpoint& checkpoint) {
    LpWriter(compiled, path, checkpoint).write();
}

} // namespace gboml
