#pragma once

#include "compiler/source/diagnostic.h"
#include "compiler/source/series.h"

namespace gboml {

struct DataFault {
    Code code;
    Span span;
    std::string message;
    bool doubtful = false; ///< A warning, though its code is a hint.
};

struct DataReading {
    SeriesPtr series; ///< Null after an error, and when the text holds no number.
    std::vector<DataFault> faults;
};

/// Reads a data file as a flat list of numbers, and points out the layouts that such a reading gets wrong.
DataReading readData(std::string_view text);

/// Says what an entry that is no number looks like, and what to do about it.
std::string describeBadEntry(std::string_view entry);

} // namespace gboml
