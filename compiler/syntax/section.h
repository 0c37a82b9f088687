#pragma once

#include "compiler/source/diagnostic.h"
#include "compiler/source/hash.h"
#include "compiler/syntax/tokens.h"

namespace gboml {

// The typed tree. Its unit is the section: the text from one heading to the next. All spans count from the start of
// their section, so that a section, and what was computed from it, stays valid while edits move it around.

struct Section;

struct Name {
    std::string_view text; ///< Empty when the name is absent.
    Key key = 0;
    Span span;

    explicit operator bool() const { return !text.empty(); }
};

Name makeName(std::string_view text, Span span = {});

struct Place {
    const Section* section = nullptr;
    Span span;
};

/// A diagnostic that does not know where its section lies in the file.
struct Problem {
    Code code;
    Place place;
    std::string message;

    struct Edit {
        std::string title;
        Span span; ///< In the section of `place`.
        std::string replacement;
        bool keepsMatrix = false;
        std::string titleForAll;
    };
    std::vector<Edit> fixes;
    std::optional<std::pair<Place, std::string>> note;
    Key cause = 0; ///< See `Diagnostic::cause`.
};

using ExprId = int32_t;
inline constexpr ExprId noExpr = -1;

enum class Relation : uint8_t { Equal, NotEqual, Less, AtMost, Greater, AtLeast };

enum class ExprKind : uint8_t {
    Number,
    Reference, ///< Its operand, if any, is the index.
    Negate,
    Add,      ///< Any number of operands; an `inverted` one is subtracted.
    Multiply, ///< Likewise; an `inverted` one divides.
    Power,    ///< Any number of operands, grouped from the left.
    Mod,
    Sum, ///< Its operand is the body.
    Compare,
    And,
    Or,
    Not,
    Vector,
};

struct Expr {
    ExprKind kind = ExprKind::Number;
    Relation relation = Relation::Equal;
    bool inverted = false;
    Span span;
    ExprId first = noExpr; ///< The first operand.
    ExprId next = noExpr;  ///< The next operand of the parent.
    int32_t detail = 0;    ///< Index into `references` or `loops`.
    int32_t depth = 0;
    double number = 0;
    Key key = 0; ///< Equal for expressions that are written alike.
};

struct Reference {
    Name qualifier;
    Name name;
    bool isLink = false; ///< Stands after `<-`.
};

/// The `for` and `where` of a statement or sum; a statement may lack either.
struct Loop {
    Name index;
    Span range;
    ExprId first = noExpr;
    ExprId step = noExpr;
    ExprId last = noExpr;
    ExprId where = noExpr;
    Span scope; ///< The whole statement or sum.
    Key key = 0;
};

/// A file name; `span` includes the quotes.
struct PathLiteral {
    std::string_view text;
    Span span;

    explicit operator bool() const { return !span.empty(); }
};

struct ParameterSyntax {
    Name name;
    Span span;
    ExprId value = noExpr;
    PathLiteral data;
};

enum class VariableKind : uint8_t { Continuous, Integer, Binary };

struct VariableSyntax {
    Name name;
    Span span;
    Span visibility;
    bool external = false;
    VariableKind kind = VariableKind::Continuous;
    ExprId size = noExpr;
    ExprId link = noExpr;
};

/// A constraint, or an objective, which has no `right`.
struct StatementSyntax {
    Name label;
    Span span;
    Span keyword; ///< The relation, `min` or `max`.
    Relation relation = Relation::Equal;
    bool maximise = false;
    ExprId left = noExpr;
    ExprId right = noExpr;
    Loop loop;

    bool isObjective() const { return right == noExpr; }
};

struct VisibilityChange {
    Name name;
    Span keyword;
    bool external = false;
};

struct Renaming {
    Name from;
    Name to;
};

struct Section {
    Section() = default;
    Section(const Section&) = delete; // Names point into `text`.
    Section& operator=(const Section&) = delete;

    const Expr& operator[](ExprId id) const { return exprs[static_cast<size_t>(id)]; }
    const Reference& referenceOf(const Expr& expr) const { return references[static_cast<size_t>(expr.detail)]; }
    std::string_view textOf(Span span) const { return span.in(text); }

    // What every keystroke reads of every section comes first, to share cache lines.
    SectionKind kind = SectionKind::Preamble;
    bool isImport = false;
    bool faulty = false; ///< It has `problems`, or is `unfinished`.
    bool broken = false; ///< Some text was left out for its errors.
    bool readsData = false;
    bool readsGlobals = false;
    bool hasDirective = false;      ///< A comment in it may silence a diagnostic.
    bool hasUnknownHeading = false; ///< What follows one may have been meant for another section.
    uint32_t contentEnd = 0;        ///< The end of the last token.
    uint32_t slot = 0;              ///< Stays the same while the section does; finds its offset in a ParsedFile.
    Key serial = 0;                 ///< No other section has it.
    std::string text;
    Span heading;
    FileId file{};

    // The heading of a node or hyperedge.
    Name name;
    std::vector<Name> importPath; ///< Empty if the import is broken.
    PathLiteral importFile;
    std::vector<VisibilityChange> visibilityChanges;
    std::vector<Renaming> renamings;

    std::vector<ParameterSyntax> parameters; ///< Also the horizon, globals, expressions and changes after `with`.
    std::vector<VariableSyntax> variables;
    std::vector<StatementSyntax> statements;

    std::vector<Expr> exprs;
    std::vector<Reference> references; ///< Those in broken statements too.
    std::vector<Loop> loops;           ///< Of sums.

    std::vector<Problem> problems;
    /// The error, if the last statement is unfinished. It lies at the next heading, which only the file knows.
    std::optional<Problem> unfinished;
    std::vector<Name> salvaged; ///< What broken statements seem to declare.
};

using SectionPtr = std::shared_ptr<const Section>;

} // namespace gboml
