// Row by row, in Dekker's double-double arithmetic. That relies on every product being rounded, so this file is
// compiled without fused multiply-adds.
#include "compiler/solve/factor/precise_ldl.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gboml::solving {

namespace {

using Wide = PreciseLdl::Wide;

Wide normalised(double large, double small) {
    double sum = large + small;
    return {sum, small - (sum - large)};
}

Wide operator-(Wide a, Wide b) {
    double difference = a.high - b.high;
    double taken = difference - a.high;
    return normalised(difference, (a.high - (difference - taken)) - (b.high + taken) + (a.low - b.low));
}

/// Into halves of 26 bits, whose products are exact.
Wide split(double number) {
    double stretched = 134217729.0 * number;
    double high = stretched - (stretched - number);
    return {high, number - high};
}

Wide operator*(Wide a, Wide b) {
    double product = a.high * b.high;
    Wide x = split(a.high), y = split(b.high);
    double error = ((x.high * y.high - product) + x.high * y.low + x.low * y.high) + x.low * y.low;
    return normalised(product, error + (a.high * b.low + a.low * b.high));
}

Wide inverse(Wide number) {
    double rough = 1 / number.high;
    return normalised(rough, (Wide{1} - number * Wide{rough}).high * rough);
}

} // namespace

PreciseLdl::PreciseLdl(const SparseRows& matrix)
    : matrix(matrix), parent(matrix.size(), -1), start(matrix.size() + 1), inversePivots(matrix.size()) {
    std::vector<int> seenBy(matrix.size(), -1);
    for (int row = 0; row < matrix.size(); ++row) {
        for (int column : matrix.indices(row)) {
            for (; column < row && std::exchange(seenBy[column], row) != row; column = parent[column]) {
                if (parent[column] < 0)
                    parent[column] = row;
                ++start[column + 1];
            }
        }
    }
    std::partial_sum(start.begin(), start.end(), start.begin());
    rows.resize(start.back());
    entries.resize(start.back());
}

void PreciseLdl::factorise(std::span<const double> diagonal) {
    std::vector<size_t> end(start.begin(), start.end() - 1);
    std::vector<int> seenBy(matrix.size(), -1);
    std::vector<int> pattern;
    std::vector<Wide> work(matrix.size());
    for (int row = 0; row < matrix.size(); ++row) {
        pattern.clear();
        for (int k = matrix.start[row]; k < matrix.start[row + 1] && matrix.index[k] < row; ++k) {
            work[matrix.index[k]] = {matrix.value[k]};
            for (int column = matrix.index[k]; column < row && std::exchange(seenBy[column], row) != row;
                 column = parent[column])
                pattern.push_back(column);
        }
        std::ranges::sort(pattern);
        Wide pivot{diagonal[row]};
        for (int column : pattern) {
            Wide weighted = std::exchange(work[column], {});
            for (size_t k = start[column]; k < end[column]; ++k)
                work[rows[k]] = work[rows[k]] - entries[k] * weighted;
            rows[end[column]] = row;
            entries[end[column]] = weighted * inversePivots[column];
            pivot = pivot - entries[end[column]++] * weighted;
        }
        // In exact arithmetic elimination only moves a pivot away from zero.
        if (!(pivot.high / diagonal[row] > 0.5))
            pivot = {std::copysign(std::max(std::abs(pivot.high), std::abs(diagonal[row])), diagonal[row])};
        inversePivots[row] = inverse(pivot);
    }
}

void PreciseLdl::solve(std::span<double> vector) const {
    std::vector<Wide> work(matrix.size());
    for (int node = 0; node < matrix.size(); ++node)
        work[node] = {vector[node]};
    for (int column = 0; column < matrix.size(); ++column) {
        for (size_t k = start[column]; k < start[column + 1]; ++k)
            work[rows[k]] = work[rows[k]] - entries[k] * work[column];
        work[column] = work[column] * inversePivots[column];
    }
    for (int column = matrix.size() - 1; column >= 0; --column) {
        for (size_t k = start[column]; k < start[column + 1]; ++k)
            work[column] = work[column] - entries[k] * work[rows[k]];
        vector[column] = work[column].high;
    }
}

} // namespace gboml::solving
