#pragma once

#include "compiler/sema/index/index_analysis.h"
#include "compiler/sema/model/linear_form.h"
#include "compiler/syntax/parsed_file.h"

#include <deque>
#include <map>
#include <unordered_map>

namespace gboml {

// Positions in lists. Each can index its list, but none passes for another.
enum InstanceId : uint32_t {};  ///< In `Model::instances`.
enum StatementId : uint32_t {}; ///< Among the constraints, or the objectives, of one instance.

struct Value {
    enum Kind : uint8_t { Unknown, Scalar, Vector };

    /// One entry for a scalar, none for an unknown value.
    std::span<const double> entries() const;
    Key key() const { return kind == Vector ? series->key : kind == Scalar ? hashNumber(scalar) : 0; }

    Kind kind = Unknown;
    double scalar = 0;
    SeriesPtr series;
};

/// Where a name is used, which decides what it can mean.
enum class Usage : uint8_t { Definition, Statement, Link };

/// A name that a section looked up, and a fingerprint of what it found.
struct Read {
    Key qualifier = 0;
    Key name = 0;
    Key fingerprint = 0;
    Key ownerPath = 0; ///< `Instance::pathKey` of the block that declares it.
    Usage usage = Usage::Definition;
    bool isVariable = false;
};

struct UnitTable;

/// What one section of one instance gave. Immutable, and reused for as long as its text and its reads stay the same.
struct SectionAnalysis {
    // What every keystroke reads comes first, to share a cache line.
    Key serial = freshKey();
    Key key = 0;          ///< Of all that other sections can see.
    Key usesKey = 0;      ///< Of which names were read, whatever their values.
    bool reusable = true; ///< False if it depends on more than its reads, as a suggested name does.
    bool pending = false; ///< A slow enumeration was put off.
    bool sound = true;    ///< Nothing in it is in error or unknown.
    std::vector<Problem> problems;
    std::vector<Read> reads;
};

template <class Entry>
struct NameTable : SectionAnalysis {
    const Entry* find(Key name) const {
        auto found = byName.find(name);
        return found == byName.end() ? nullptr : &entries[found->second];
    }

    std::vector<Entry> entries;
    std::unordered_map<Key, size_t> byName;
};

struct Parameter {
    Name name;
    Place declaration;
    Place definition; ///< The whole statement that gave the value: the declaration, a change or a setting.
    const ParameterSyntax* syntax = nullptr; ///< Of the definition.
    Value value;
};

struct ParameterTable : NameTable<Parameter> {
    /// Faults within data files, each with the import that read the file.
    std::vector<std::pair<Place, Diagnostic>> dataFaults;
};

struct Variable {
    bool isVector() const { return syntax->size != noExpr; }
    bool isAlias() const { return syntax->link != noExpr; }

    Name name;
    Place declaration;
    const VariableSyntax* syntax = nullptr;
    bool external = false;
    int64_t size = 0; ///< Zero when unknown.
    Key linkNode = 0; ///< For an alias: the child, and the name there.
    Key linkName = 0;
};

struct VariableTable : NameTable<Variable> {
    int64_t columns = 0;
};

struct Statement {
    /// The name of the index that runs over the candidates; empty for a single row.
    std::string_view indexName() const { return automatic ? "t" : syntax->loop.index.text; }
    /// The index value of each row, once `known`.
    const IndexSet& rows() const { return indexAnalysis->kept; }
    Place place() const { return {section, syntax->span}; }

    const Section* section = nullptr;
    const StatementSyntax* syntax = nullptr;
    bool automatic = false; ///< Expands over `t` without a `for`.
    bool known = false;     ///< Free of errors and unknown values; only then is there a `form`.
    Run candidates;
    Program program;
    StatementRoots roots;
    LinearForm form;
    std::shared_ptr<const IndexAnalysis> indexAnalysis; ///< Null if the candidates are unknown.
};

struct StatementList : SectionAnalysis {
    StatementId idOf(const Statement& entry) const { return static_cast<StatementId>(&entry - entries.data()); }

    /// How one variable bears on a statement, in terms of left minus right, or of the minimised cost.
    struct Pull {
        uint32_t statement;
        VariableUse variable;
        bool raises = false; ///< Some coefficient may be positive.
        bool lowers = false;
        bool always = false; ///< Every row has a term of it that is not zero.
    };

    std::vector<Statement> entries;
    std::vector<Pull> pulls;
    int64_t rows = 0;
};

struct Totals {
    int64_t columns = 0;
    int64_t rows = 0;
    bool exact = true;
};

/// A node or hyperedge in its place in the model; an imported block has one for each copy. The root stands for the
/// main file: its parameters are the globals. All tables are non-null.
struct Instance {
    bool isRoot() const { return parent == nullptr; }
    bool isNode() const { return head && head->kind == SectionKind::Node; }
    const Instance* child(Key name) const;
    /// Whether this is its name, or one that it had in a library.
    bool answersTo(Key name) const;
    /// `HUB.PV`, or `global` for the root.
    std::string path() const;
    /// With all descendants.
    Totals totals() const;

    Name name;
    const Section* head = nullptr;       ///< The heading that gives it its name.
    const Block* block = nullptr;        ///< Its content; null for the root and after a failed import.
    std::vector<const Section*> imports; ///< The headings that lead to `block`, outermost first.
    const Instance* parent = nullptr;
    std::vector<Instance*> children; ///< Nodes and hyperedges, in source order.
    std::vector<std::pair<Key, const Instance*>> childrenByName;
    InstanceId id{};
    Key pathKey = 0;
    bool incomplete = false;          ///< Errors may hide some of its declarations.
    std::vector<Key> droppedChildren; ///< The names of those that a setting leaves out.
    std::vector<Key> droppedLabels;   ///< Likewise of its constraints.

    std::shared_ptr<const ParameterTable> parameters;
    std::shared_ptr<const VariableTable> variables;
    std::shared_ptr<const StatementList> constraints;
    std::shared_ptr<const StatementList> objectives;
    std::shared_ptr<const SectionAnalysis> lints;
    /// Of its parameters and variables; null where there are none. `unitOf` reads them.
    std::shared_ptr<const UnitTable> parameterUnits, variableUnits;
};

struct VariableRef {
    const Instance* node = nullptr;
    const Variable* variable = nullptr;
};

/// The variable that a statement of `instance` uses; null members if there is none.
VariableRef variableOf(const Instance& instance, const VariableUse& use);
/// The variable that owns the columns, at the end of all links.
VariableRef followLinks(VariableRef reference);

/// The analysed model of one main file. Immutable, self-contained, and safe to read from any thread.
struct Model {
    Model() = default;
    Model(const Model&) = delete; // Instances point at each other.
    Model& operator=(const Model&) = delete;

    const Instance& root() const { return instances.front(); }
    const ParsedFile& fileOf(const Section& section) const { return *files.at(section.file); }
    Location locate(Place place) const;
    /// Whether it can be expanded.
    bool valid() const { return errors == 0 && !pending && horizon && !withoutContext; }

    ParsedPtr main;
    std::unordered_map<FileId, ParsedPtr> files; ///< The main file, its libraries, and the texts of settings.
    std::shared_ptr<const Model> context;        ///< For a library: the model whose `T` and globals it was given.
    std::deque<Instance> instances;              ///< Parents before children, in source order.
    std::optional<int64_t> horizon;
    std::optional<int64_t> writtenHorizon; ///< Differs if a setting replaced it.
    std::vector<Diagnostic> diagnostics;   ///< Sorted.
    int64_t errors = 0;
    /// The paths of overrides that name no parameter, each with a message.
    std::map<std::string, std::string> unknownOverrides;
    /// Likewise the paths of what is to be dropped, or to get a new block.
    std::map<std::string, std::string> unknownBlocks;
    bool withoutContext = false; ///< A library whose globals are unknown.
    bool pending = false;        ///< A slow enumeration was put off; analyse again without a quick budget.
};

using ModelPtr = std::shared_ptr<const Model>;

/// Adds counts, stopping far above any limit instead of overflowing.
inline int64_t addCounts(int64_t a, int64_t b) {
    return std::min(a + b, INT64_MAX / 4);
}

} // namespace gboml
