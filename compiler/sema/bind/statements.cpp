#include "compiler/sema/bind/binder.h"
#include "compiler/sema/bind/sections.h"
#include "compiler/sema/lint/lints.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>
#include <utility>

namespace gboml {

namespace {

class StatementAnalysis {
public:
    StatementAnalysis(Context& context, const Instance& instance, StatementList& list, Statement& statement)
        : context(context), instance(instance), list(list), statement(statement), section(*statement.section),
          syntax(*statement.syntax), program(statement.program),
          binder(context, instance, list, section, Usage::Statement, program) {}

    void run() {
        bool soundBefore = std::exchange(list.sound, true);
        std::optional<BoundLoop> loop = binder.openStatement(syntax.loop);
        StatementRoots& roots = statement.roots;
        roots.left = binder.scalar(syntax.left, "");
        roots.right = syntax.isObjective() ? noNode : binder.scalar(syntax.right, "");
        roots.where = syntax.loop.where == noExpr ? noNode : binder.scalar(syntax.loop.where, "");
        roots.overTime = statement.automatic = binder.usesTime;
        roots.relation = syntax.isObjective() ? Relation::Equal : syntax.relation;
        if (!syntax.isObjective() && !binder.mayHaveVariable)
            report(list, Code::NoVariable, statement.place(), "this constraint mentions no variable");
        if (findCandidates(loop) && !isUnknown(roots.where))
            findRows();
        statement.known = list.sound && statement.indexAnalysis && !isUnknown(roots.left) && !isUnknown(roots.right);
        if (statement.known) {
            statement.form = linearise(program, roots.left, roots.right);
            lintFilters(statement, list);
        }
        if (statement.indexAnalysis)
            list.rows = addCounts(list.rows, statement.rows().size());
        list.sound = soundBefore && statement.known;
    }

private:
    bool isUnknown(NodeId id) const { return id != noNode && program[id].hasUnknown; }

    bool findCandidates(const std::optional<BoundLoop>& loop) {
        if (!loop) {
            statement.candidates = {0, 1, statement.automatic ? context.horizon.value_or(0) : 1};
            return !statement.automatic || context.horizon;
        }
        if (isUnknown(loop->first) || isUnknown(loop->step) || isUnknown(loop->last))
            return false;
        Budget budget{context.limits.work, &context.interrupted};
        Evaluator evaluator(program, budget);
        statement.candidates = evaluator.range(*loop);
        if (auto error = evaluator.overrun ? evaluator.overrun : evaluator.fault) {
            binder.reportFinding(*error, "");
            return false;
        }
        for (const Finding& note : evaluator.notes)
            binder.reportFinding(note, "");
        return true;
    }

    void findRows() {
        Run candidates = statement.candidates;
        Key key = mix(candidates.first, candidates.step, candidates.count, static_cast<Key>(statement.roots.relation),
                      statement.automatic);
        for (NodeId root : {statement.roots.where, statement.roots.left, statement.roots.right})
            key = mix(key, root == noNode ? 0 : program[root].key);
        auto result = context.measure(key, list, statement.place(), [&](Budget& budget) {
            return analyseIndices(program, statement.roots, candidates, budget);
        });
        if (!result->complete)
            return;
        statement.indexAnalysis = result;
        for (const Finding& finding : result->findings)
            binder.reportFinding(finding, statement.indexName());
        if (!result->overruns.empty())
            reportDrops(*result);
    }

    void reportDrops(const IndexAnalysis& result) {
        const Finding& overrun = result.overruns.front();
        bool tolerable = syntax.loop.index ? !result.kept.empty() : !result.overrunsInVariableSum;
        if (!statement.automatic && !(context.lenient && tolerable)) {
            binder.reportFinding(overrun, statement.indexName());
            if (tolerable)
                list.problems.back().message += "; `--lenient` drops such rows instead";
            return;
        }
        std::string_view noun = syntax.isObjective() ? "term" : "row";
        std::string what =
            statement.indexName().empty()
                ? fmt::format("this {} is dropped", noun)
                : fmt::format("{} dropped, for {} = {}",
                              counted(result.dropped.size(), noun) + (result.dropped.size() == 1 ? " is" : " are"),
                              statement.indexName(), result.dropped.describe());
        for (const Reach& reach : result.causes.shortSeries)
            reportShortSeries(reach, what);
        if (!result.causes.shortSeries.empty())
            return;
        Problem& problem = report(list, result.causes.onlyEdges ? Code::EdgeRows : Code::RowsDropped,
                                  {&section, program.find(overrun.node).span},
                                  what + ": " + describeOverrun(program, section, overrun, statement.indexName()));
        if (auto fix = explicitFilter(result))
            problem.fixes.push_back(*fix);
    }

    void reportShortSeries(const Reach& reach, const std::string& loss) {
        const Node& access = program.find(reach.node);
        std::string_view written = section.textOf(access.span);
        Problem& problem = report(
            list, Code::SeriesTooShort, {&section, access.span},
            fmt::format("{} has {}, but {} are needed{}, so {}", quote(written.substr(0, written.find('['))),
                        counted(program.lengthOf(access), "entry"), grouped(static_cast<int64_t>(reach.greatest) + 1),
                        context.horizon ? " with T = " + grouped(*context.horizon) : "", loss));
        for (const Expr& expr : section.exprs)
            if (expr.kind == ExprKind::Reference && expr.span == access.span) {
                const Reference& reference = section.referenceOf(expr);
                const Instance* owner =
                    lookUp(instance, Usage::Statement, reference.qualifier.key, reference.name.key).owner;
                problem.cause = mix(static_cast<Key>(problem.code), owner ? owner->pathKey : 0, reference.name.key);
            }
    }

    /// Whether `index < T` says the same as the access's own limit, in every instance and at every horizon.
    bool spansHorizon(const Node& access) const {
        const Variable* variable =
            access.op == Op::Variable ? variableOf(instance, program.variables[access.detail]).variable : nullptr;
        const Section* home = variable ? variable->declaration.section : nullptr;
        return home && home->textOf((*home)[variable->syntax->size].span) == "T";
    }

    /// The `where` that leaves out the dropped rows, if they all lie before or after the kept ones.
    std::optional<Problem::Edit> explicitFilter(const IndexAnalysis& result) const {
        const IndexSet& kept = result.kept;
        if (kept.empty() || statement.indexName().empty() ||
            std::ranges::any_of(result.dropped.runs(),
                                [&](const Run& run) { return run.last() > kept.first() && run.first < kept.last(); }))
            return std::nullopt;
        std::vector<std::string> conditions;
        bool general = result.causes.onlyEdges;
        for (const Finding& overrun : result.overruns) {
            const Node& access = program.find(overrun.node);
            bool early = overrun.indices[0] < static_cast<double>(kept.first());
            // A condition on the written index stays right when the horizon or a lag changes.
            if (auto affine = affineIndex(program, access.a, 0); affine && affine->scale == 1) {
                std::string_view written = section.textOf(access.span);
                written = written.substr(written.find('[') + 1);
                int64_t length = program.lengthOf(access);
                general = general && (early || spansHorizon(access));
                conditions.push_back(fmt::format("{} {}", written.substr(0, written.size() - 1),
                                                 early                       ? ">= 0"
                                                 : length == context.horizon ? "< T"
                                                                             : fmt::format("< {}", length)));
            } else {
                general = false;
                conditions.push_back(fmt::format("{} {} {}", statement.indexName(),
                                                 early ? ">=" : "<=", early ? kept.first() : kept.last()));
            }
        }
        std::string condition = listed(conditions, "and"), title = "Add `where " + condition + "`";
        uint32_t end = syntax.span.end - (section.text[syntax.span.end - 1] == ';' ? 1 : 0);
        if (syntax.loop.where == noExpr)
            return Problem::Edit{title, {end, end}, " where " + condition, general};
        Span old = section[syntax.loop.where].span;
        bool loose = section[syntax.loop.where].kind == ExprKind::Or;
        return Problem::Edit{
            title, old,
            fmt::format("{} and {}{}{}", condition, loose ? "(" : "", section.textOf(old), loose ? ")" : ""), general};
    }

    Context& context;
    const Instance& instance;
    StatementList& list;
    Statement& statement;
    const Section& section;
    const StatementSyntax& syntax;
    Program& program;
    Binder binder;
};

void checkLabels(const Instance& instance, const Section& section, StatementList& list) {
    std::unordered_map<Key, Span> seen;
    for (const StatementSyntax& syntax : section.statements) {
        if (!syntax.label)
            continue;
        if (instance.isNode())
            checkNotTime(list, section, syntax.label);
        auto [first, added] = seen.try_emplace(syntax.label.key, syntax.label.span);
        if (added)
            continue;
        if (instance.isNode())
            reportDuplicate(list, "statement", {&section, syntax.label.span}, {&section, first->second});
        else
            report(list, Code::RepeatedLabel, {&section, syntax.label.span},
                   "the label " + quote(syntax.label.text) +
                       " is used twice; results show the last constraint under it");
    }
}

} // namespace

void analyseStatements(Context& context, const Instance& instance, const Section& section, StatementList& list) {
    list.sound = !section.broken;
    list.entries.reserve(section.statements.size());
    for (const StatementSyntax& syntax : section.statements)
        if (section.kind != SectionKind::Constraints ||
            std::ranges::count(instance.droppedLabels, syntax.label.key) == 0)
            StatementAnalysis(context, instance, list, list.entries.emplace_back(Statement{&section, &syntax})).run();
    checkLabels(instance, section, list);
    findPulls(list);
}

} // namespace gboml
