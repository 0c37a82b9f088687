#include "compiler/source/diagnostic.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <tuple>

namespace gboml {

namespace {

constexpr CodeInfo table[] = {
#define CODE(code, name, kind, severity, meaning, example)                                                             \
    {Code::code, name, DiagnosticKind::kind, Severity::severity, meaning, example},
#include "compiler/source/codes.def"
#undef CODE
};

auto identity(const Diagnostic& diagnostic) {
    return std::tie(diagnostic.location.source->path, diagnostic.location.span, diagnostic.code, diagnostic.message);
}

} // namespace

std::span<const CodeInfo> allCodes() {
    return table;
}

const CodeInfo& infoOf(Code code) {
    return table[static_cast<size_t>(code)];
}

std::string_view severityName(Severity severity) {
    constexpr std::string_view names[] = {"error", "warning", "hint", "off"};
    return names[static_cast<size_t>(severity)];
}

std::string_view kindName(DiagnosticKind kind) {
    constexpr std::string_view names[] = {"syntax", "scope", "affinity", "index", "type",
                                          "import", "data",  "value",    "lint"};
    return names[static_cast<size_t>(kind)];
}

Diagnostic::Diagnostic(Code code, Location location, std::string message)
    : code(code), severity(infoOf(code).severity), location(std::move(location)), message(std::move(message)) {}

std::string Diagnostic::fullMessage() const {
    if (instance.empty())
        return message;
    std::string others = otherInstances > 0 ? ", and in " + counted(otherInstances, "other instance") : "";
    return message + " (in " + instance + others + ")";
}

void sortAndMerge(std::vector<Diagnostic>& diagnostics) {
    std::vector<Diagnostic*> order;
    order.reserve(diagnostics.size());
    for (Diagnostic& diagnostic : diagnostics)
        order.push_back(&diagnostic);
    std::ranges::stable_sort(order, [](auto* a, auto* b) { return identity(*a) < identity(*b); });
    std::vector<Diagnostic> merged;
    merged.reserve(order.size());
    for (Diagnostic* diagnostic : order) {
        if (merged.empty() || identity(merged.back()) != identity(*diagnostic)) {
            merged.push_back(std::move(*diagnostic));
            continue;
        }
        Diagnostic& kept = merged.back();
        kept.severity = std::min(kept.severity, diagnostic->severity);
        if (diagnostic->instance != kept.instance)
            kept.otherInstances += 1 + diagnostic->otherInstances;
    }
    diagnostics = std::move(merged);
}

int64_t countErrors(const std::vector<Diagnostic>& diagnostics) {
    return std::ranges::count(diagnostics, Severity::Error, &Diagnostic::severity);
}

} // namespace gboml
