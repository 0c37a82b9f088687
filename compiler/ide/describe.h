#pragma once

#include "compiler/sema/lint/units.h"

namespace gboml {

// Short descriptions that hover, hints and completion share.

/// `43,800 columns, 87,602 constraints`
std::string describeTotals(const Instance& instance);
/// `32.6`, `43,800 values` or `unknown`
std::string describeValue(const Value& value);
/// `32.6 MEur/GW`, `43,800 values in GW`
std::string describeParameter(const Instance& owner, const Parameter& parameter);
/// ` in GW`, or nothing.
std::string inUnit(const Unit* unit);
/// `external continuous, 43,800 entries`
std::string describeVariable(const Variable& variable);
/// `from 0 to 0.94, mean 0.245`
std::string describeSpread(std::span<const double> values);
/// The means of equal stretches, as block characters.
std::string sparkline(std::span<const double> values);
/// `level[1] - level[0] - 0.75 charge[0] == 0`
std::string describeRow(const Instance& instance, const Statement& statement, int64_t candidate);
/// The comments directly above a declaration, and the one behind it.
std::string documentationOf(const Location& declaration);

/// Text for a hover, as Markdown or plain. Nothing that it is given can turn into markup, except code in backticks.
class Markup {
public:
    explicit Markup(bool markdown) : markdown(markdown) {}

    void paragraph(std::string_view content);
    void code(std::string_view content);

    bool markdown;
    std::string text;
};

} // namespace gboml
