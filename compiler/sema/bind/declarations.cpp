#include "compiler/sema/bind/binder.h"
#include "compiler/sema/bind/sections.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

template <class Syntax>
struct Change {
    const Section* section;
    const Syntax* syntax;
};

template <class Syntax>
using Changes = std::unordered_map<Key, Change<Syntax>>;

/// Gathers one kind of change from the `with` lists: the outermost list wins, and in a list the first change.
template <class Syntax, class Declared>
Changes<Syntax> gatherChanges(const Instance& instance, SectionAnalysis& analysis, std::vector<Syntax> Section::*list,
                              const Section* declarations, std::vector<Declared> Section::*declared,
                              std::string_view what) {
    Changes<Syntax> changes;
    for (const Section* import : instance.imports) {
        for (const Syntax& change : import->*list) {
            Place place{import, change.name.span};
            auto same = [&](const auto& other) { return other.name.key == change.name.key; };
            if (&*std::ranges::find_if(import->*list, same) != &change) {
                report(analysis, Code::RepeatedChange, place,
                       quote(change.name.text) + " is changed twice; the first change wins");
            } else if (declarations && std::ranges::any_of(declarations->*declared, same)) {
                changes.try_emplace(change.name.key, Change<Syntax>{import, &change});
            } else if (!instance.incomplete && !(declarations && declarations->broken)) {
                Nearest nearest(change.name.text);
                if (declarations)
                    for (const Declared& candidate : declarations->*declared)
                        nearest.consider(candidate.name.text);
                Problem& problem = report(analysis, Code::UnknownChange, place,
                                          fmt::format("{} has no {} {}{}", quote(instance.block->head->name.text), what,
                                                      quote(change.name.text), nearest.hint()));
                if (!nearest.best().empty())
                    problem.fixes.push_back({"Change to " + quote(nearest.best()), place.span, nearest.best()});
            }
        }
    }
    return changes;
}

Value readSeries(Context& context, ParameterTable& table, const Section& section, const PathLiteral& path) {
    const Resolution* found =
        resolvePath(context.files, table, section, path, Code::MissingDataFile, Code::WindowsDataPath);
    if (!found)
        return {};
    const DataFile& data = context.files.data(found->file, found->column);
    if (!data.fault.empty())
        report(table, Code::MissingDataFile, {&section, path.span},
               fmt::format("cannot read numbers from {}: {}", quote(found->path.native()), data.fault));
    if (!data.columnFault.empty()) {
        Problem& problem = report(table, Code::UnknownColumn, {&section, path.span}, data.columnFault);
        std::string_view file = path.text.substr(0, path.text.size() - found->column.size());
        if (!data.nearestColumn.empty())
            problem.fixes.push_back({"Change to " + quote(data.nearestColumn), path.span,
                                     fmt::format("\"{}{}\"", file, data.nearestColumn)});
    }
    for (const Diagnostic& fault : data.diagnostics)
        table.dataFaults.emplace_back(Place{&section, path.span}, fault);
    return data.series ? Value{Value::Vector, 0, data.series} : Value{};
}

void addParameter(ParameterTable& table, Parameter parameter) {
    table.key = mix(table.key, parameter.name.key, parameter.value.key());
    table.sound = table.sound && parameter.value.kind != Value::Unknown;
    table.byName.emplace(parameter.name.key, table.entries.size());
    table.entries.push_back(std::move(parameter));
}

template <class Syntax>
void checkUnique(SectionAnalysis& analysis, const Section& section, const std::vector<Syntax>& list,
                 std::string_view what) {
    std::unordered_map<Key, Span> seen;
    for (const Syntax& entry : list) {
        checkNotTime(analysis, section, entry.name);
        if (auto [first, added] = seen.try_emplace(entry.name.key, entry.name.span); !added)
            reportDuplicate(analysis, what, {&section, entry.name.span}, {&section, first->second});
    }
}

void checkRenamings(const Instance& instance, SectionAnalysis& analysis) {
    for (const Section* import : instance.imports)
        for (const Renaming& renaming : import->renamings)
            if (&*std::ranges::find(import->renamings, renaming.from.key, [](auto& r) { return r.from.key; }) !=
                &renaming)
                report(analysis, Code::RepeatedChange, {import, renaming.from.span},
                       quote(renaming.from.text) + " is changed twice; the first change wins");
}

/// Zero after an error.
int64_t sizeOf(Binder& binder, SectionAnalysis& analysis, const Section& section, ExprId id) {
    if (id == noExpr)
        return 1;
    Value size = binder.evaluate(id, "a size");
    if (size.kind == Value::Unknown)
        return 0;
    if (isWhole(size.scalar) && std::rint(size.scalar) >= 1 && size.scalar <= maxIndex)
        return static_cast<int64_t>(std::rint(size.scalar));
    report(analysis, Code::BadSize, {&section, section[id].span},
           fmt::format("the size is {}, but must be a whole number from 1 to 1e15", shortNumber(size.scalar, 12)));
    return 0;
}

void link(const Instance& instance, Binder& binder, VariableTable& table, const Section& section, Variable& variable) {
    const Expr& expr = section[variable.syntax->link];
    const Reference& reference = section.referenceOf(expr);
    int64_t written = sizeOf(binder, table, section, expr.first);
    Target target = readName(table, instance, Usage::Link, reference.qualifier.key, reference.name.key);
    if (!target.variable) {
        table.reusable = table.sound = false;
        if (!target.excused)
            table.problems.push_back(explainUnknown(instance, Usage::Link, section, reference));
        return;
    }
    variable.linkNode = reference.qualifier.key;
    variable.linkName = reference.name.key;
    const Variable& linked = *target.variable;
    auto shape = [](bool isVector, int64_t size) { return isVector ? "has " + counted(size, "entry") : "is a scalar"; };
    std::string theirs =
        fmt::format("`{}.{}` {}", reference.qualifier.text, reference.name.text, shape(linked.isVector(), linked.size));
    if (variable.size == 0 || linked.size == 0 || written == 0)
        return;
    if (variable.isVector() != linked.isVector() || variable.size != linked.size)
        report(table, Code::LinkMismatch, {&section, expr.span},
               fmt::format("{} {}, but {}; a link joins whole variables of one size", quote(variable.name.text),
                           shape(variable.isVector(), variable.size), theirs));
    else if ((expr.first != noExpr) != linked.isVector() || written != linked.size)
        report(table, Code::LinkMismatch, {&section, expr.span},
               theirs +
                   (linked.isVector() ? "; after `<-` the brackets repeat that length" : ", and takes no brackets"));
}

} // namespace

const Resolution* resolvePath(Files& files, SectionAnalysis& analysis, const Section& section, const PathLiteral& path,
                              Code missing, Code windows) {
    const Resolution& found = files.resolve(section.file, path.text);
    // Only data has columns.
    bool exists = found.exists && (found.column.empty() || missing == Code::MissingDataFile);
    if (exists && found.mended.empty())
        return &found;
    std::string message = exists ? fmt::format("this path {}, which other tools accept only on Windows; it leads to {}",
                                               found.trouble, quote(found.mended))
                                 : fmt::format("cannot find {}: there is no file {}", quote(path.text),
                                               quote(found.path.native() + (found.exists ? ":" + found.column : "")));
    const std::string& mended = exists ? found.mended : files.suggest(section.file, path.text);
    if (!exists && !mended.empty())
        message += "; did you mean " + quote(mended) + "?";
    Problem& problem = report(analysis, exists ? windows : missing, {&section, path.span}, message);
    problem.cause = exists ? mix(static_cast<Key>(Code::WindowsDataPath), static_cast<Key>(section.file))
                           : hashBytes(found.path.text());
    if (!mended.empty())
        problem.fixes.push_back({"Change the path to " + quote(mended), path.span, '"' + mended + '"', exists,
                                 exists ? "Make all paths of this file portable"
                                        : "Change all these paths to " + quote(Path(mended).name())});
    return exists ? &found : nullptr;
}

void evaluateParameters(Context& context, const Instance& instance, std::span<const Override* const> overrides,
                        const ParameterTable* inherited, ParameterTable& table) {
    const Section* section = instance.isRoot() ? instance.head : instance.block->parameters;
    auto changes = gatherChanges(instance, table, &Section::parameters, section, &Section::parameters, "parameter");
    checkRenamings(instance, table);
    for (const Override* given : overrides)
        changes[given->definition().name.key] = {&given->section(), &given->definition()};
    Program program;
    auto define = [&](const Section& home, const ParameterSyntax& declared) {
        auto change = changes.find(declared.name.key);
        auto [source, syntax] = change == changes.end() ? Change<ParameterSyntax>{&home, &declared} : change->second;
        Value value =
            syntax->data
                ? readSeries(context, table, *source, syntax->data)
                : Binder(context, instance, table, *source, Usage::Definition, program).evaluate(syntax->value);
        Place place{&home, declared.name.span};
        if (const Parameter* earlier = table.find(declared.name.key))
            reportDuplicate(table, instance.isRoot() ? "global" : "parameter", place, earlier->declaration);
        else
            addParameter(table, {declared.name, place, {source, syntax->span}, syntax, std::move(value)});
    };
    // A global that only a setting declares comes first, so that others can read it, unless it reads them.
    auto addGlobals = [&](bool late) {
        for (const Override* given : overrides)
            if (Key name = given->definition().name.key;
                instance.isRoot() && late == !given->section().references.empty() && !table.find(name) &&
                !(section && std::ranges::any_of(section->parameters, [&](auto& p) { return p.name.key == name; })))
                define(given->section(), given->definition());
    };
    if (inherited)
        for (const Parameter& parameter : inherited->entries)
            addParameter(table, parameter);
    addGlobals(false);
    if (section) {
        table.entries.reserve(section->parameters.size());
        table.byName.reserve(section->parameters.size());
        for (const ParameterSyntax& declared : section->parameters) {
            if (!instance.isRoot())
                checkNotTime(table, *section, declared.name);
            if (!inherited || !inherited->find(declared.name.key))
                define(*section, declared);
        }
    }
    addGlobals(true);
    if (const Section* expressions = instance.block ? instance.block->expressions : nullptr)
        checkUnique(table, *expressions, expressions->parameters, "named expression");
}

void declareVariables(Context& context, const Instance& instance, VariableTable& table) {
    const Section* section = instance.block->variables;
    auto changes =
        gatherChanges(instance, table, &Section::visibilityChanges, section, &Section::variables, "variable");
    if (!section)
        return;
    table.sound = table.sound && !section->broken;
    Program program;
    Binder binder(context, instance, table, *section, Usage::Definition, program);
    table.entries.reserve(section->variables.size());
    for (const VariableSyntax& syntax : section->variables) {
        auto change = changes.find(syntax.name.key);
        Variable variable{syntax.name,
                          {section, syntax.name.span},
                          &syntax,
                          change == changes.end() ? syntax.external : change->second.syntax->external,
                          sizeOf(binder, table, *section, syntax.size)};
        if (variable.isAlias())
            link(instance, binder, table, *section, variable);
        checkNotTime(table, *section, syntax.name);
        if (const Variable* earlier = table.find(syntax.name.key)) {
            reportDuplicate(table, "variable", variable.declaration, earlier->declaration);
            continue;
        }
        if (readName(table, instance, Usage::Definition, 0, syntax.name.key).parameter)
            report(table, Code::HiddenName, variable.declaration,
                   quote(syntax.name.text) + " is also a parameter; constraints and objectives mean the variable");
        table.key = mix(table.key, syntax.name.key, Target{&instance, nullptr, &variable}.fingerprint());
        table.sound = table.sound && variable.size > 0;
        table.columns = addCounts(table.columns, variable.isAlias() ? 0 : variable.size);
        table.byName.emplace(syntax.name.key, table.entries.size());
        table.entries.push_back(variable);
    }
}

std::optional<int64_t> evaluateHorizon(Context& context, const Instance& root, const Section& section,
                                       SectionAnalysis& analysis) {
    if (section.parameters.empty())
        return std::nullopt;
    const ParameterSyntax& syntax = section.parameters[0];
    if (syntax.name.text != "T")
        report(analysis, Code::ReservedName, {&section, syntax.name.span}, "the horizon must be called `T`")
            .fixes.push_back({"Change to `T`", syntax.name.span, "T"});
    Program program;
    Binder binder(context, root, analysis, section, Usage::Definition, program);
    binder.inHorizon = true;
    Value value = binder.evaluate(syntax.value, "the horizon");
    if (value.kind == Value::Unknown)
        return std::nullopt;
    Place place{&section, section[syntax.value].span};
    double rounded = std::rint(value.scalar);
    std::string shown = shortNumber(value.scalar, 12);
    if (!(value.scalar >= -wholeTolerance && rounded <= maxIndex)) {
        report(analysis, Code::BadHorizon, place, "the horizon is " + shown + ", but must lie between 0 and 1e15");
        return std::nullopt;
    }
    if (!isWhole(value.scalar))
        report(analysis, Code::OddHorizon, place,
               fmt::format("the horizon is {}, and is rounded to {}", shown, shortNumber(rounded)));
    else if (rounded == 0)
        report(analysis, Code::OddHorizon, place, "the horizon is 0, so nothing expands over `t`");
    return static_cast<int64_t>(rounded);
}

} // namespace gboml
