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

/// Leaves out a node, a hyperedge or a labelled constraint, as `--drop` does.
struct Removal {
    std::string path;
    Key ownerPath = 0; ///< `Instance::pathKey` of the block around it.
    Key name = 0;
};

/// Adds the blocks of a text to a node, each in place of its namesake if there is one.
struct Insertion {
    std::string path; ///< Of the node; empty for the top level.
    Key ownerPath = 0;
    ParsedPtr text;
};

/// What is changed in the tree of blocks from outside the model.
struct TreeEdits {
    std::vector<Removal> removals;
    std::vector<Insertion> insertions; ///< Of two blocks with one name, the later wins.
};

/// Follows imports to build `model.instances` from `model.main`, with empty tables, and fills `model.files`.
Structure buildInstances(Sources& sources, const Limits& limits, const TreeEdits& edits, Model& model);

} // namespace gboml
