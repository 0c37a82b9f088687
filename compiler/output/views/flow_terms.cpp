#include "compiler/output/views/flow_terms.h"

#include "compiler/sema/bind/lookup.h"
#include "compiler/source/messages.h"

#include <algorithm>

namespace gboml {

namespace {

std::optional<FlowTerm> termOf(const Instance& hyperedge, const Section& section, const Reference& reference,
                               bool supplies) {
    Target target = lookUp(hyperedge, Usage::Statement, reference.qualifier.key, reference.name.key);
    if (!target.variable)
        return std::nullopt;
    VariableRef written{target.owner, target.variable};
    VariableRef owner = followLinks(written);
    return FlowTerm{written, owner.variable ? owner : written, {&section, reference.name.span}, supplies};
}

/// 1 for a name such as `power_out`, -1 for one such as `power_in`, else 0.
int directionOfName(std::string_view name) {
    std::string text = '_' + lowered(name) + '_';
    auto has = [&](std::initializer_list<std::string_view> words) {
        return std::ranges::any_of(words, [&](std::string_view word) { return text.find(word) != std::string::npos; });
    };
    return has({"_out_", "_output", "_produc", "_generat", "_discharg", "_supply", "_import"}) -
           has({"_in_", "_input", "_consum", "_charg", "_demand", "_load", "_export"});
}

class TermCollector {
public:
    TermCollector(const Instance& hyperedge, const Section& section) : hyperedge(hyperedge), section(section) {}

    void addSide(ExprId id, bool positive) {
        if (section[id].kind == ExprKind::Add) {
            for (ExprId part = section[id].first; part != noExpr; part = section[part].next)
                addSide(part, positive != section[part].inverted);
        } else if (!collect(id, positive)) {
            found.constants.push_back(section[id].span);
        }
    }

    FlowTerms found;

private:
    /// Says whether the expression holds a variable.
    bool collect(ExprId id, bool positive) {
        const Expr& expr = section[id];
        if (expr.kind == ExprKind::Reference) {
            std::optional<FlowTerm> term = termOf(hyperedge, section, section.referenceOf(expr), positive);
            auto isSame = [&](const FlowTerm& other) {
                return other.owner.node == term->owner.node && other.owner.variable == term->owner.variable;
            };
            if (term && std::ranges::none_of(found.terms, isSame))
                found.terms.push_back(*term);
            return term.has_value();
        }
        bool isProduct = expr.kind == ExprKind::Multiply;
        bool negated = expr.kind == ExprKind::Negate;
        for (ExprId part = expr.first; isProduct && part != noExpr; part = section[part].next)
            negated = negated != (section[part].kind == ExprKind::Negate);
        bool hasVariable = false;
        for (ExprId part = expr.first; part != noExpr; part = section[part].next) {
            // A factor's own minus is already counted, and is about to be counted again.
            bool flips = isProduct ? section[part].kind == ExprKind::Negate : section[part].inverted;
            hasVariable |= collect(part, (positive != negated) != flips);
        }
        return hasVariable;
    }

    const Instance& hyperedge;
    const Section& section;
};

} // namespace

FlowTerms flowTermsOf(const Instance& hyperedge, const Section& section, const StatementSyntax& statement) {
    TermCollector collector(hyperedge, section);
    collector.addSide(statement.left, true);
    collector.addSide(statement.right, false);
    FlowTerms flows = std::move(collector.found);

    int agreement = 0;
    for (const FlowTerm& term : flows.terms)
        agreement += (term.supplies ? 1 : -1) * directionOfName(term.written.variable->name.text);
    if (statement.relation != Relation::Equal)
        flows.leftSupplies = statement.relation == Relation::AtLeast;
    else
        flows.leftSupplies = agreement != 0 ? agreement > 0 : std::ranges::any_of(flows.terms, &FlowTerm::supplies);
    for (FlowTerm& term : flows.terms)
        term.supplies = term.supplies == flows.leftSupplies;
    return flows;
}

std::vector<FlowTerm> salvagedFlowTerms(const Instance& hyperedge, const Section& section) {
    std::vector<FlowTerm> terms;
    if (!section.broken)
        return terms;
    for (const Reference& reference : section.references) {
        uint32_t offset = reference.name.span.begin;
        auto holdsIt = [&](const StatementSyntax& statement) { return statement.span.touches(offset); };
        size_t before = section.text.find_last_of(";=", offset);
        bool onLeft = before == std::string::npos || section.text[before] == ';';
        std::optional<FlowTerm> term = termOf(hyperedge, section, reference, onLeft);
        if (term && std::ranges::none_of(section.statements, holdsIt))
            terms.push_back(*term);
    }
    return terms;
}

} // namespace gboml
