#pragma once

#include "compiler/sema/bind/sections.h"
#include "compiler/syntax/parser.h"

namespace gboml {

/// The current parse of every model file that was asked for.
class Sources {
public:
    explicit Sources(Files& files) : files(files) {}

    ParsedPtr parse(FileId file);
    int64_t sectionsParsed() const;

    Files& files;

private:
    std::unordered_map<FileId, FileParser> parsers;
};

/// The faults of the instance tree itself: failed imports and clashing block names.
struct Structure {
    std::vector<std::pair<const Instance*, Problem>> problems;
    /// For each library, the import that first led to it.
    std::vector<std::pair<FileId, const Instance*>> libraries;
};

/// Follows imports to build `model.instances` from `model.main`, with empty tables, and fills `model.files`.
Structure buildInstances(Sources& sources, const Limits& limits, Model& model);

} // namespace gboml
