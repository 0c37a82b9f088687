#include "compiler/ide/completion.h"
#include "compiler/ide/fixes.h"
#include "compiler/ide/hints.h"
#include "compiler/ide/hover.h"
#include "compiler/ide/navigation.h"
#include "compiler/ide/occurrences.h"
#include "compiler/ide/ranges.h"
#include "compiler/ide/rename.h"
#include "compiler/ide/semantic_tokens.h"
#include "compiler/ide/symbols.h"
#include "tests/unit/fixture.h"

#include <gtest/gtest.h>

namespace gboml {

namespace {

using Words = std::vector<std::string>;

std::string hover(std::string_view marked) {
    Fixture fixture(marked);
    return hoverAt(fixture.snapshot, fixture.cursor(), false).value_or(HoverText{}).text;
}

void checkHover(std::string_view marked, std::string_view words) {
    std::string text = hover(marked);
    EXPECT_NE(text.find(words), std::string::npos) << text;
}

TEST(Hover, CountsRowsAndShowsThem) {
    std::string model = "#TIMEHORIZON T = 5; #NODE n #VARIABLES internal: x[T]; #CONSTRAINTS x[t+1] @>= 2 * x[t];";
    EXPECT_TRUE(hover(model).starts_with("4 constraints, for t = 0 to 3"));
    checkHover(model, "x[4] - 2 * x[3] >= 0");
    checkHover(model, "Dropped for t = 4");
}

TEST(Hover, ShowsValuesAndComments) {
    checkHover("#GLOBAL a = 2; @b = 3 * a;", "b = 6");
    checkHover("#GLOBAL\n// The rate of interest.\nrate = 0.07; b = r@ate;", "The rate of interest.");
    EXPECT_EQ(hover("#GLOBAL a = 2;  @  b = 3;"), "");
}

TEST(Hover, TakesALibrarysValuesFromItsImporter) {
    checkHover("#TIMEHORIZON T = 2; #NODE A = import P from \"lib.gboml\" with cost = 7;\n"
               "// file: lib.gboml\n#NODE P #PARAMETERS cost = 1; tw@ice = 2 * cost; #VARIABLES",
               "twice = 14");
}

Words completions(std::string_view marked, CompletionKind kind) {
    Fixture fixture(marked);
    Words labels;
    for (const CompletionItem& item : completionsAt(fixture.snapshot, fixture.cursor()))
        if (item.kind == kind)
            labels.push_back(item.label);
    return labels;
}

TEST(Completion, OffersOnlyWhatIsInReach) {
    EXPECT_EQ(completions("#NODE n #VARIABLES internal: a; external: b; #HYPEREDGE e #CONSTRAINTS n.@",
                          CompletionKind::Variable),
              Words{"b"});
    EXPECT_EQ(completions("#GLOBAL a = 1; b = @; c = 2;", CompletionKind::Parameter), (Words{"a", "T"}));
    EXPECT_EQ(completions("#NODE A = import @ from \"lib.gboml\";\n// file: lib.gboml\n#NODE P #VARIABLES #HYPEREDGE E",
                          CompletionKind::Block),
              Words{"P"});
}

void checkDefinition(std::string_view marked) {
    Fixture fixture(marked);
    EXPECT_EQ(spelt(definitionsAt(fixture.snapshot, fixture.cursor())), spelt(fixture.ranges)) << marked;
}

TEST(Definition, FollowsScopesAndImports) {
    checkDefinition("#NODE n #VARIABLES internal: «x»; #CONSTRAINTS @x >= 0;");
    checkDefinition("#NODE n #PARAMETERS i = 1; s = sum(@i for «i» in [0:2]); #VARIABLES");
    checkDefinition("#NODE A = import P from \"lib.gboml\" with co@st = 7;\n"
                    "// file: lib.gboml\n#NODE P #PARAMETERS «cost» = 1; #VARIABLES");
}

void checkRename(std::string_view marked) {
    Fixture fixture(marked);
    EXPECT_EQ(spelt(placesToRename(fixture.snapshot, fixture.cursor(), "fresh")), spelt(fixture.ranges)) << marked;
}

TEST(Rename, ReachesEveryMentionAndNoNamesake) {
    checkRename("#NODE a #VARIABLES external: «@x»; #NODE b #VARIABLES external: x;\n"
                "#HYPEREDGE e #CONSTRAINTS a.«x» == b.x;");
    checkRename("#GLOBAL «ra@te» = 1; #NODE A = import P from \"lib.gboml\";\n"
                "// file: lib.gboml\n#NODE P #PARAMETERS rate = global.«rate»; #VARIABLES");
}

TEST(Rename, RefusesClashesAndKeywords) {
    Fixture fixture("#GLOBAL @a = 1; b = a;");
    for (const char* name : {"b", "sum", "T", "1x"})
        EXPECT_THROW(placesToRename(fixture.snapshot, fixture.cursor(), name), RenameRefused) << name;
}

Words fixTitles(std::string_view marked) {
    Fixture fixture(marked);
    std::vector<Diagnostic> diagnostics = fixture.diagnostics();
    Words titles;
    for (const QuickFix& found : fixesNear(fixture.snapshot, *fixture.file(), diagnostics, fixture.selection()))
        if (found.preferred && found.diagnostic->severity == Severity::Error)
            titles.push_back(found.fix.title);
    return titles;
}

TEST(Fixes, AreThoseOfTheCursorsLine) {
    EXPECT_EQ(fixTitles("#NODE n #VARIABLES internal: x[2];\n#CONSTRAINTS @x >= 0;\nx[0] > 1;"), Words{"Add `[t]`"});
    EXPECT_EQ(fixTitles("#NODE n #VARIABLES internal: x;\n#HYPEREDGE e #CONSTRAINTS @n.x >= 0;"),
              Words{"Make `x` external"});
}

TEST(Hints, ShowWhatIsComputed) {
    Fixture fixture("#TIMEHORIZON T = 3; #NODE n #PARAMETERS a = 2; b = 3 * a;\n"
                    "#VARIABLES internal: x[T]; #CONSTRAINTS x[t] >= b where t > 0;");
    Words labels;
    for (const InlayHint& hint : inlayHintsIn(fixture.snapshot, fixture.file(), {0, UINT32_MAX}))
        labels.push_back(hint.label);
    EXPECT_EQ(labels, (Words{"= 6", "2 rows"}));
}

TEST(SemanticTokens, TellParametersFromVariables) {
    Fixture fixture("#NODE n #PARAMETERS «p» = 1; #VARIABLES internal: x; #CONSTRAINTS x >= «p»;");
    std::vector<Location> found;
    for (const SemanticToken& token : semanticTokensIn(fixture.snapshot, *fixture.file(), {0, UINT32_MAX}))
        if (token.role == TokenRole::Parameter)
            found.push_back({fixture.texts[0], token.span});
    EXPECT_EQ(spelt(found), spelt(fixture.ranges));
}

TEST(Symbols, AreFoundByLettersAndPath) {
    Fixture fixture("#NODE site #NODE pump #VARIABLES internal: flow; #VARIABLES internal: flow;");
    EXPECT_EQ(findSymbols(fixture.snapshot, "flw").size(), 2U);
    ASSERT_EQ(findSymbols(fixture.snapshot, "pump.fl").size(), 1U);
    EXPECT_EQ(findSymbols(fixture.snapshot, "pump.fl")[0].container, "site.pump");
}

TEST(Ranges, GrowFromTheWordToTheFile) {
    Fixture fixture("#GLOBAL a = 1; b = 2 * @a + 1;");
    Words texts;
    for (Span span : enclosingSpans(*fixture.file(), fixture.cursor().offset))
        texts.emplace_back(span.in(fixture.texts[0]->text));
    EXPECT_EQ(texts, (Words{"#GLOBAL a = 1; b = 2 * a + 1;", "b = 2 * a + 1;", "2 * a + 1", "2 * a", "a"}));
}

} // namespace

} // namespace gboml
