#pragma once

#include "compiler/source/diagnostic.h"
#include "compiler/source/series.h"

namespace gboml {

struct DataFault {
    Code code;
    Span span;
    std::string message;
};

struct DataReading {
    SeriesPtr series; ///< Null after an error, and when the text holds no number.
    std::vector<DataFault> faults;
};

/// Reads a data file as a flat list of numbers, and points out the layouts that such a reading gets wrong.
DataReading readData(std::string_view text);

} // namespace gboml
