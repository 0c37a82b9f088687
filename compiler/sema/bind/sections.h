#pragma once

#include "compiler/sema/bind/context.h"

namespace gboml {

/// Replaces a parameter from outside the model, as `--set` does.
struct Override {
    std::string path;
    Key ownerPath = 0; ///< `Instance::pathKey` of the block that it addresses.
    ParsedPtr text;    ///< A file with this one definition as its only global.

    const Section& section() const { return *text->globals; }
    const ParameterSyntax& definition() const { return section().parameters[0]; }
};

/// Of the root: `Instance::pathKey` is this, mixed with each name on the way down.
inline constexpr Key rootPathKey = 1;

// Each of these fills a table that `instance` already points to, so that an entry sees those before it.

/// `inherited` holds the globals that a library takes from its importer.
void evaluateParameters(Context& context, const Instance& instance, std::span<const Override* const> overrides,
                        const ParameterTable* inherited, ParameterTable& table);
void declareVariables(Context& context, const Instance& instance, VariableTable& table);
void analyseStatements(Context& context, const Instance& instance, const Section& section, StatementList& list);
/// Returns nothing after an error.
std::optional<int64_t> evaluateHorizon(Context& context, const Instance& root, const Section& section,
                                       SectionAnalysis& analysis);

/// Resolves a written path, and warns about one that only Windows would take. Words a missing file's error as
/// `missing`.
const Resolution* resolvePath(Files& files, SectionAnalysis& analysis, const Section& section, const PathLiteral& path,
                              Code missing, Code windows);

} // namespace gboml
