#include "compiler/driver/inputs.h"

#include "compiler/platform/disk.h"
#include "compiler/project/workspace.h"
#include "compiler/source/messages.h"

#include <algorithm>

namespace gboml {

void InputFiles::add(Files& files, const Model& model) {
    for (Path& path : files.pathsRead())
        paths.insert(std::move(path));
    for (const auto& entry : model.files) {
        auto addNamed = [&](const PathLiteral& literal) {
            // What follows a colon may be the name of a column.
            for (std::string_view written : {literal.text, literal.text.substr(0, literal.text.rfind(':'))})
                if (const Resolution& found = files.resolve(entry.first, written); found.exists)
                    paths.insert(found.path);
        };
        for (const SectionPtr& section : entry.second->sections) {
            if (section->importFile)
                addNamed(section->importFile);
            for (const ParameterSyntax& parameter : section->parameters)
                if (parameter.data)
                    addNamed(parameter.data);
        }
    }
}

void InputFiles::refuseReplacing(const Path& output) const {
    Path target = output.canonical();
    bool present = exists(target);
    auto refuse = [&](const std::string& what) {
        throw UsageError(quote(output.native()) + " is " + what + "; choose another name for the output");
    };
    if (paths.contains(target) ||
        (present && std::ranges::any_of(paths, [&](const Path& input) { return isSameFile(input, target); })))
        refuse("an input of the model");
    if (lowered(target.name()) == settingsFileName || lowered(output.name()) == settingsFileName)
        refuse("where settings are kept");
    if (present && holdsModel(target))
        refuse("a model");
}

} // namespace gboml
