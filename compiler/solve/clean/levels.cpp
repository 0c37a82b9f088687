#include "compiler/solve/clean/levels.h"

namespace gboml::solving {

std::vector<char> findLevels(const LinearProgram& program) {
    constexpr int longestBalance = 16;
    const SparseRows& matrix = program.matrix;
    std::vector<char> leadsOn(program.columns());
    for (int row = 0; row < program.rows(); ++row) {
        if (program.rowLower[row] != program.rowUpper[row] || matrix.length(row) > longestBalance)
            continue;
        for (int k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
            for (int l = matrix.start[row]; l < matrix.start[row + 1]; ++l)
                leadsOn[matrix.index[k]] |=
                    matrix.index[l] == matrix.index[k] + 1 && matrix.value[k] * matrix.value[l] < 0;
    }
    std::vector<char> isLevel(program.columns());
    for (int column = 1; column + 1 < program.columns(); ++column)
        if (leadsOn[column - 1] && leadsOn[column])
            isLevel[column - 1] = isLevel[column] = isLevel[column + 1] = true;
    return isLevel;
}

} // namespace gboml::solving
