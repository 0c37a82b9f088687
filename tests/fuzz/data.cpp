#include "compiler/source/data_reader.h"
#include "tests/fuzz/require.h"

#include <algorithm>

using namespace gboml;

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
    DecodedText decoded = decodeText({data, size});
    if (decoded.fault.empty())
        require(decodeText(encodeText(decoded.text, decoded.encoding)).text == decoded.text,
                "encoding undoes decoding");
    DataReading reading = readData(decoded.text);
    for (const DataFault& fault : reading.faults) {
        require(fault.span.begin <= fault.span.end && fault.span.end <= decoded.text.size(), "ranges lie in the file");
        require(!reading.series == (infoOf(fault.code).severity == Severity::Error),
                "errors and values exclude each other");
    }
    require(!reading.series || !reading.series->values.empty(), "a series has entries");
    return 0;
}
