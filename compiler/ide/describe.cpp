#include "compiler/ide/describe.h"

#include "compiler/expand/terms.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>
#include <numeric>

namespace gboml {

namespace {

double meanOf(std::span<const double> values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

std::pair<double, double> extremesOf(std::span<const double> values) {
    double least = HUGE_VAL, greatest = -HUGE_VAL;
    for (double value : values) {
        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
    }
    return {least, greatest};
}

/// The text of a comment, unless it is a ruler or a statement that was commented out.
std::string_view proseOf(std::string_view comment) {
    comment = comment.substr(0, silencedIn(comment) ? comment.find("gboml:") : std::string_view::npos);
    size_t first = comment.find_first_not_of("/-=* \t"), last = comment.find_last_not_of("/-=* \t");
    if (first == std::string_view::npos)
        return "";
    // A single such character that touches the text belongs to it, as in `-5`.
    auto isBlank = [&](size_t at) { return at >= comment.size() || comment[at] == ' ' || comment[at] == '\t'; };
    first -= first > 2 && !isBlank(first - 1) && (first == 3 || isBlank(first - 2)) && comment[first - 1] != '/';
    last += !isBlank(last + 1) && isBlank(last + 2);
    std::string_view prose = comment.substr(first, last - first + 1);
    bool statement = prose.ends_with(';') && prose.find_first_of("=:") != std::string_view::npos;
    return statement || prose.find("; //") != std::string_view::npos ? "" : prose;
}

} // namespace

std::string describeTotals(const Instance& instance) {
    Totals totals = instance.totals();
    std::string rows = counted(totals.rows, "constraint");
    std::string text = instance.isNode() || instance.isRoot() ? counted(totals.columns, "column") + ", " + rows : rows;
    return totals.exact ? text : text + " so far";
}

std::string describeValue(const Value& value) {
    return value.kind == Value::Scalar   ? shortNumber(value.scalar)
           : value.kind == Value::Vector ? counted(value.entries().size(), "value")
                                         : "unknown";
}

std::string inUnit(const Unit* unit) {
    return unit && !unit->factors.empty() ? " in " + unit->text : "";
}

std::string describeParameter(const Instance& owner, const Parameter& parameter) {
    std::string unit = inUnit(unitOf(owner, parameter));
    return describeValue(parameter.value) + (parameter.value.kind == Value::Scalar ? unit.erase(0, 3) : unit);
}

std::string describeVariable(const Variable& variable) {
    constexpr std::string_view kinds[] = {"continuous", "integer", "binary"};
    return fmt::format("{} {}, {}", variable.external ? "external" : "internal",
                       kinds[static_cast<int>(variable.syntax->kind)],
                       !variable.isVector() ? "scalar"
                       : variable.size == 0 ? "of unknown size"
                                            : counted(variable.size, "entry"));
}

std::string describeSpread(std::span<const double> values) {
    auto [least, greatest] = extremesOf(values);
    if (greatest - least <= 1e-7 * std::abs(least) || least == greatest)
        return "always " + shortNumber(least);
    return fmt::format("from {} to {}, mean {}", shortNumber(least, 5), shortNumber(greatest, 5),
                       shortNumber(meanOf(values), 5));
}

std::string sparkline(std::span<const double> values) {
    constexpr std::string_view bars[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    std::vector<double> means(std::min<size_t>(values.size(), 48));
    for (size_t i = 0; i < means.size(); i++) {
        size_t first = i * values.size() / means.size();
        means[i] = meanOf(values.subspan(first, (i + 1) * values.size() / means.size() - first));
    }
    auto [least, greatest] = extremesOf(means);
    std::string line;
    for (double mean : means) {
        double height = (mean - least) / std::max(greatest - least, 1e-9 * std::abs(greatest));
        line += bars[height > 0 && height <= 1 ? std::lround(7 * height) : 0];
    }
    return line;
}

std::string describeRow(const Instance& instance, const Statement& statement, int64_t candidate) {
    constexpr size_t mostTerms = 12;
    ExpandedRow row = expandRow(statement, candidate);
    std::string text;
    for (const auto& [use, entry, coefficient] :
         std::span(row.entries).first(std::min(row.entries.size(), mostTerms))) {
        auto [node, variable] = variableOf(instance, use);
        text += text.empty() ? (coefficient < 0 ? "-" : "") : coefficient < 0 ? " - " : " + ";
        text += std::abs(coefficient) == 1 ? "" : shortNumber(std::abs(coefficient)) + " * ";
        text += node == &instance ? std::string(variable->name.text)
                                  : fmt::format("{}.{}", node->name.text, variable->name.text);
        text += variable->isVector() ? fmt::format("[{}]", entry) : "";
    }
    if (!row.complete)
        return text + (text.empty() ? "" : " + ") + "... (too long to show)";
    if (row.entries.size() > mostTerms)
        text += " + " + counted(row.entries.size() - mostTerms, "more term");
    if (statement.syntax->isObjective())
        return text.empty() ? shortNumber(row.constant)
               : row.constant == 0
                   ? text
                   : fmt::format("{} {} {}", text, row.constant < 0 ? '-' : '+', shortNumber(std::abs(row.constant)));
    return fmt::format("{} {} {}", text.empty() ? "0" : text, statement.section->textOf(statement.syntax->keyword),
                       shortNumber(-row.constant));
}

std::string documentationOf(const Location& declaration) {
    const SourceText& source = *declaration.source;
    std::string text;
    auto prepend = [&](std::string_view comment) {
        if (std::string_view prose = proseOf(comment); !prose.empty())
            text = std::string(prose) + (text.empty() ? "" : " ") + text;
    };
    Scanner behind(source.text, declaration.span.end);
    Token token = behind.next();
    while (token.kind != TokenKind::End && token.kind != TokenKind::Comment && token.kind != TokenKind::Heading &&
           token.text != ";" && !token.startsLine)
        token = behind.next();
    token = token.text == ";" ? behind.next() : token;
    if (token.kind == TokenKind::Comment && !token.startsLine)
        prepend(token.text);
    // The comments above belong to the first declaration of the line.
    uint32_t line = source.lineOf(declaration.span.begin);
    std::string_view left = Span{source.lineSpan(line).begin, declaration.span.begin}.in(source.text);
    if (left.find(';') != std::string_view::npos || std::ranges::count(left, '#') > 1)
        return text;
    while (line-- > 0) {
        Token above = Scanner(source.lineSpan(line).in(source.text)).next();
        if (above.kind != TokenKind::Comment)
            break;
        prepend(above.text);
    }
    return text;
}

void Markup::paragraph(std::string_view content) {
    if (content.empty())
        return;
    text += text.empty() ? "" : "\n\n";
    bool inCode = false;
    for (size_t at = 0; at < content.size(); at++) {
        char c = content[at];
        bool delimits =
            c == '`' &&
            (inCode || (content.substr(at + 1, 1) != "`" && content.find('`', at + 1) != std::string_view::npos));
        // Two spans that touch would read as one longer delimiter.
        if (delimits && !inCode && text.ends_with('`'))
            text += ' ';
        inCode = inCode != delimits;
        bool special = std::string_view("\\`*_[]<>#|~&!").find(c) != std::string_view::npos;
        if (markdown && special && !inCode && !delimits)
            text += '\\';
        if (markdown || !delimits)
            text += c;
    }
}

void Markup::code(std::string_view content) {
    text += text.empty() ? "" : "\n\n";
    text += markdown ? fmt::format("```gboml\n{}\n```", content) : std::string(content);
}

} // namespace gboml
