#pragma once

#include "compiler/syntax/parsed_file.h"

namespace gboml {

/// Parses the successive versions of one file. Only the sections that an edit touched are parsed again, each from
/// its previous tree, and the result is the same as that of a fresh parser.
class FileParser {
public:
    FileParser();
    FileParser(FileParser&&) noexcept;
    ~FileParser();

    ParsedPtr parse(const SourcePtr& source);

    int64_t sectionsParsed() const;

private:
    struct State;
    std::unique_ptr<State> state;
};

} // namespace gboml
