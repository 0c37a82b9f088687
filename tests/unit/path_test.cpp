#include "compiler/platform/path.h"
#include "compiler/platform/system.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace gboml {

namespace {

Path arbitraryFolder() {
    Path path("/");
    for (const std::string& name :
         *rc::gen::container<std::vector<std::string>>(rc::gen::element<std::string>("a", "ab", "é", "b.c")))
        path = path / name;
    return path;
}

} // namespace

TEST(Path, SplitsIntoItsParts) {
    Path path("/home/a.b/Model.TXT");
    EXPECT_EQ(path.parent().text(), "/home/a.b");
    EXPECT_EQ(path.stem(), "Model");
    EXPECT_EQ(path.extension(), ".txt");
    EXPECT_EQ(path.withExtension(".out").text(), "/home/a.b/Model.out");
    EXPECT_EQ(Path("/a.b/.git").extension(), "");
    EXPECT_EQ(Path("name").parent().text(), ".");
    EXPECT_EQ(Path("a/./../../b/").normal().text(), "../b");
}

TEST(Path, ALongerNameIsNotInside) {
    EXPECT_TRUE(Path("/a/b").isInside(Path("/a/")));
    EXPECT_TRUE(Path("/a").isInside(Path("/")));
    EXPECT_FALSE(Path("/ab/c").isInside(Path("/a")));
    EXPECT_FALSE(Path("/a").isInside(Path("/a")));
}

RC_GTEST_PROP(Path, TheRelativeWayLeadsThere, ()) {
    Path from = arbitraryFolder(), to = arbitraryFolder();
    RC_ASSERT((from / to.relativeTo(from)).normal().text() == to.text());
}

RC_GTEST_PROP(Path, EveryWalkUpEndsAtTheRoot, ()) {
    Path path = arbitraryFolder();
    RC_ASSERT(path.ancestors().size() == path.names().size() + 1);
    RC_ASSERT(path.ancestors().back().text() == "/");
}

TEST(System, TemporaryNamesDoNotComeFromTheProcess) {
    EXPECT_NE(uniqueName(), uniqueName());
    EXPECT_EQ(uniqueName().size(), 16U);
}

} // namespace gboml
