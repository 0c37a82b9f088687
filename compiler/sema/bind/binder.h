#pragma once

#include "compiler/sema/bind/context.h"

namespace gboml {

/// Turns the expressions of one statement or definition into a program, checking scope, shape and affinity.
class Binder {
public:
    Binder(Context& context, const Instance& instance, SectionAnalysis& analysis, const Section& section, Usage usage,
           Program& program);

    /// An expression that may not be a whole vector. `role` completes "a vector cannot be ...".
    NodeId scalar(ExprId id, std::string_view role);
    /// One that may not hold a variable either.
    NodeId parametric(ExprId id, std::string_view role);
    /// The value of a definition, size or horizon.
    Value evaluate(ExprId id, std::string_view scalarRole = {});

    /// Binds a statement's range, if it has one, and brings its index into scope.
    std::optional<BoundLoop> openStatement(const Loop& loop);
    /// Reports what evaluation found. `index` names slot 0.
    void reportFinding(const Finding& finding, std::string_view index);

    bool usesTime = false;
    bool mayHaveVariable = false;
    bool inHorizon = false;

private:
    NodeId bind(ExprId id);
    NodeId reference(const Expr& expr);
    std::optional<NodeId> builtIn(const Expr& expr, const Name& name);
    bool meansInfinity(const Reference& written);
    NodeId parameterUse(const Expr& expr, const Value& value);
    NodeId variableUse(const Expr& expr, const Target& target);
    bool checkShape(const Expr& expr, bool isVector, int64_t length);
    NodeId chain(const Expr& expr);
    NodeId negate(NodeId operand, Span span);
    NodeId combine(Op op, NodeId left, NodeId right, Span span);
    NodeId combineVectors(Op op, NodeId left, NodeId right, Span span);
    NodeId vectorLiteral(const Expr& expr);
    NodeId sum(const Expr& expr);
    BoundLoop range(const Loop& loop, int32_t slot);
    NodeId rangePart(ExprId id, bool isStep);
    void checkIndexName(const Loop& loop, bool ofSum);
    NodeId refuseVariable(NodeId id, std::string_view role);
    std::optional<double> valueOf(NodeId id);
    std::string variableIn(NodeId id) const;
    std::string text(Span span) const;
    NodeId fail(Code code, Span span, std::string message);

    Context& context;
    const Instance& instance;
    SectionAnalysis& analysis;
    const Section& section;
    Usage usage;
    Program& program;
    std::vector<Key> indices{0}; ///< Their names, by slot.
    bool explicitRange = false;
};

/// " at t = 3, i = 1": the index values at which something was found.
std::string describeIndices(const Program& program, const Finding& finding, std::string_view index);

/// "`x[t+1]` reads entry 3 at t = 2, but `x` has 3 entries (0 to 2)"
std::string describeOverrun(const Program& program, const Section& section, const Finding& finding,
                            std::string_view index);

} // namespace gboml
