// Analysis folds parameters into numbers, and so forgets where a coefficient came from. A formula is the expression as
// written, with its names resolved: slow beside a `Program`, but it can be differentiated.
#pragma once

#include "compiler/expand/compiled.h"

#include <array>

namespace gboml {

enum ParameterId : size_t {}; ///< In a `ParameterList`.

/// All parameters of a model. A definition reads only those before it.
class ParameterList {
public:
    struct Entry {
        /// As `--set` takes it.
        std::string path() const;

        const Instance* owner;
        const Parameter* parameter;
    };

    explicit ParameterList(const Model& model);

    size_t size() const { return entries.size(); }
    const Entry& operator[](size_t id) const { return entries[id]; }
    ParameterId idOf(const Instance& owner, const Parameter& parameter) const;

private:
    std::vector<Entry> entries;
    std::vector<size_t> firsts; ///< By instance id.
};

/// Where a user would change it: its definition, unless that is a setting.
Location editablePlaceOf(const Model& model, const Parameter& parameter);

struct Formula {
    enum class Kind : uint8_t {
        Constant,
        Index,
        Parameter, ///< Its operand, if any, is the position; likewise for a variable.
        Variable,
        Negate,
        Add,
        Multiply,
        Power,
        Mod,
        Sum, ///< The operands are `SumPart`s.
        Compare,
        And,
        Or,
        Not,
        Vector
    };
    enum SumPart : uint8_t { Body, First, Step, Last, Where };
    /// The slot of the entry that a definition of a whole vector is at. Slot 0 is a statement's own index.
    static constexpr int entrySlot = 31;

    bool isFixed() const { return uses == 0 && !hasVariable; }

    Kind kind = Kind::Constant;
    Relation relation = Relation::Equal;
    bool inverted = false; ///< Subtracted, or a divisor.
    bool hasVariable = false;
    bool hasParameter = false; ///< Outside indices, ranges and filters.
    uint32_t uses = 0;         ///< A bit for each slot that is read and bound outside.
    size_t target = 0;         ///< The slot, the `ParameterId` or the first column.
    double value = 0;          ///< If it `isFixed`.
    std::span<const double> entries;
    std::vector<Formula> operands;
};

/// Where a formula is evaluated.
struct Point {
    double valueOf(const Formula& formula);
    /// The entry that a parameter or variable reads.
    size_t positionOf(const Formula& formula);

    /// Calls `body` for each value of a sum's index.
    template <class Body>
    void forEachTerm(const Formula& sum, Body body) {
        auto part = [&](Formula::SumPart which) { return std::llrint(valueOf(sum.operands[which])); };
        int64_t step = std::max<int64_t>(part(Formula::Step), 1), last = part(Formula::Last);
        for (int64_t at = part(Formula::First); at <= last; at += step) {
            index[sum.target] = static_cast<double>(at);
            if (valueOf(sum.operands[Formula::Where]) != 0)
                body();
        }
    }

    std::span<const double> columns;
    bool isDirection = false; ///< `columns` is a change of the variables, to which constant terms add nothing.
    std::array<double, Formula::entrySlot + 1> index{};

private:
    double compute(const Formula& formula);
    friend class FormulaBuilder;
};

/// Resolves the expressions of one statement or definition of a valid model.
class FormulaBuilder {
public:
    FormulaBuilder(const Compiled& compiled, const ParameterList& parameters, const Instance& instance,
                   const Section& section, Usage usage, std::string_view indexName = {});

    /// A missing expression, such as a step or a filter, is 1.
    Formula build(ExprId id);

private:
    Formula reference(const Expr& expr);

    const Compiled& compiled;
    const ParameterList& parameters;
    const Instance& instance;
    const Section& section;
    Usage usage;
    std::vector<std::string_view> indices; ///< Their names, by slot.
};

} // namespace gboml
