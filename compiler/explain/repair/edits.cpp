#include "compiler/explain/repair/edits.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

std::optional<TextEdit> editToSet(const Model& model, const Instance& owner, const Parameter& parameter,
                                  const std::string& value) {
    const Section& home = *parameter.definition.section;
    if (model.locate(parameter.definition).source->path.text().starts_with('<'))
        return std::nullopt;
    auto sharesDefinition = [&](const Instance& other) {
        const Parameter* namesake = other.parameters->find(parameter.name.key);
        return &other != &owner && namesake && namesake->syntax == parameter.syntax;
    };
    if (std::ranges::none_of(model.instances, sharesDefinition))
        return TextEdit{model.locate({&home, home[parameter.syntax->value].span}), value};

    auto sharesImport = [&](const Instance& other) {
        return &other != &owner && std::ranges::count(other.imports, owner.head) > 0;
    };
    if (!owner.head->isImport || std::ranges::any_of(model.instances, sharesImport))
        return std::nullopt;
    const Section& head = *owner.head;
    uint32_t end = head.importFile.span.end;
    Token next = Scanner(head.text, end).next();
    std::string change = fmt::format("{} = {}", parameter.name.text, value);
    if (next.text == "with")
        return TextEdit{model.locate({&head, {next.span.end, next.span.end}}), " " + change + ";"};
    return TextEdit{model.locate({&head, {end, end}}), " with " + change + (next.text == ";" ? "" : ";")};
}

} // namespace gboml
