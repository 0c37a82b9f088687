#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gboml {

/// `count` values from `first`, `step` apart.
struct Run {
    int64_t first = 0;
    int64_t step = 1;
    int64_t count = 0;

    int64_t at(int64_t position) const { return first + step * position; }
    int64_t last() const { return at(count - 1); }
};

/// Index values, as runs that share no value but may interleave.
class IndexSet {
public:
    void add(Run run);

    int64_t size() const { return total; }
    bool empty() const { return total == 0; }
    int64_t first() const { return least; }
    int64_t last() const { return greatest; }
    bool contains(int64_t value) const;
    const std::vector<Run>& runs() const { return parts; }

    /// All values, ascending: the order of the rows.
    std::vector<int64_t> values() const;
    /// Such as `0 to 115, 8759`; long lists are cut short.
    std::string describe() const;

private:
    std::vector<Run> parts;
    int64_t total = 0;
    int64_t least = 0;
    int64_t greatest = 0;
};

/// Folds ascending values into runs with an even step.
IndexSet foldIndices(const std::vector<int64_t>& values);

} // namespace gboml
