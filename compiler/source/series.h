#pragma once

#include "compiler/source/hash.h"

#include <memory>
#include <vector>

namespace gboml {

/// The entries of a vector parameter, with the summary that lets analysis skip reading them.
struct Series {
    explicit Series(std::vector<double> entries);

    std::vector<double> values;
    double least;    ///< Over the entries that are not NaN.
    double greatest; ///< Likewise.
    bool finite = true;
    bool whole = true;
    Key key;
};

using SeriesPtr = std::shared_ptr<const Series>;

/// Reads a number token of the language. Too large a number is infinite, too small a one zero.
double parseNumber(std::string_view token);

} // namespace gboml
