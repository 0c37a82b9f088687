#include "compiler/ide/signature.h"

#include "compiler/ide/describe.h"
#include "compiler/ide/keywords.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

void addPart(Signature& signature, std::string_view lead, std::string_view part, std::string documentation) {
    auto begin = static_cast<uint32_t>(signature.label.append(lead).size());
    signature.parts.push_back(
        {{begin, static_cast<uint32_t>(signature.label.append(part).size())}, std::move(documentation)});
}

Signature signatureOfFunction(std::string_view name, size_t active) {
    Signature signature{"", std::string(helpOn(name)->meaning), {}, active};
    if (name == "mod") {
        addPart(signature, "mod(", "value", "What is divided. It may hold indices and parameters, but no variable.");
        addPart(signature, ", ", "divisor", "The length of the cycle.");
    } else {
        addPart(signature, "sum(", "term", "What is added up, such as `power[i]`.");
        addPart(signature, " for ", "index", "A new name, such as `i`.");
        addPart(signature, " in ", "[first:last]", "Both ends are included. `[first:step:last]` takes longer steps.");
        addPart(signature, " where ", "condition", "Optional: which values of the index count.");
    }
    signature.label += ')';
    return signature;
}

/// `typed` is the name that the current change starts with, as far as it has got.
std::optional<Signature> signatureOfChanges(const View& view, std::string_view typed) {
    constexpr size_t longestValue = 24;
    const Instance& instance = *view.instance;
    const Section* declared = instance.block ? instance.block->parameters : nullptr;
    if (!declared)
        return std::nullopt;
    Signature signature{fmt::format("{} with", instance.block->head->name.text), std::string(helpOn("with")->meaning)};
    for (const ParameterSyntax& syntax : declared->parameters) {
        std::string_view value = declared->textOf(syntax.data ? syntax.data.span : (*declared)[syntax.value].span);
        if (!typed.empty() && syntax.name.text.starts_with(typed) && (!signature.active || syntax.name.text == typed))
            signature.active = signature.parts.size();
        addPart(signature, " ", fmt::format("{} = {};", syntax.name.text, value.size() > longestValue ? "..." : value),
                documentationOf(view.model->locate({declared, syntax.name.span})));
    }
    return signature;
}

} // namespace

std::optional<Signature> signatureAt(Snapshot& snapshot, const Cursor& cursor) {
    const Section& section = cursor.file->sectionAt(cursor.offset > 0 ? cursor.offset - 1 : 0);
    uint32_t offset = cursor.offset - cursor.file->offsetOf(section);
    struct Call {
        std::string_view function; ///< Empty for any other bracket.
        size_t active = 0;
    };
    std::vector<Call> open;
    bool inChanges = false;
    std::string_view first;
    Token before;
    Scanner scanner(std::string_view(section.text).substr(0, offset));
    for (Token token = scanner.next(); token.kind != TokenKind::End; token = scanner.next()) {
        std::string_view text = token.text;
        if (token.kind == TokenKind::Comment) {
            if (token.span.end == offset)
                return std::nullopt;
            continue;
        }
        first = first.empty() ? text : first;
        if (text == ";" || (text == "with" && before.kind == TokenKind::String)) {
            inChanges = inChanges || text == "with";
            open.clear();
            first = {};
        } else if (text == "(" || text == "[") {
            open.push_back({text == "(" && (before.text == "sum" || before.text == "mod") ? before.text : ""});
        } else if (!open.empty() && (text == ")" || text == "]")) {
            open.pop_back();
        } else if (!open.empty()) {
            size_t& active = open.back().active;
            active = open.back().function == "mod" ? (text == "," ? 1 : active)
                     : text == "for"               ? 1
                     : text == "in"                ? 2
                     : text == "where"             ? 3
                                                   : active;
        }
        before = token;
    }
    for (size_t i = open.size(); i-- > 0;)
        if (!open[i].function.empty())
            return signatureOfFunction(open[i].function, open[i].active);
    std::vector<View> views = inChanges ? snapshot.viewsOf(section) : std::vector<View>();
    return views.empty() ? std::nullopt : signatureOfChanges(views[0], first);
}

} // namespace gboml
