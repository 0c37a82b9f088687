// The prover decides whole runs of candidates at once. Here each candidate is evaluated on its own instead.

#include "tests/unit/fixture.h"

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace gboml {

namespace {

int among(int least, int greatest) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, greatest + 1));
}

std::string anyIndex(int depth, const std::string& name) {
    switch (among(0, depth == 0 ? 2 : 9)) {
    case 0:
    case 1: return name;
    case 2: return std::to_string(among(0, 30));
    case 3: return fmt::format("({} + {})", anyIndex(depth - 1, name), among(-30, 30));
    case 4: return fmt::format("{} * {}", among(-3, 4), anyIndex(depth - 1, name));
    case 5: return fmt::format("mod({}, {})", anyIndex(depth - 1, name), among(1, 24));
    case 6: return fmt::format("({} / {})", anyIndex(depth - 1, name), among(1, 4));
    case 7: return fmt::format("steps[{}]", anyIndex(depth - 1, name));
    case 8: return fmt::format("(T - {})", anyIndex(depth - 1, name));
    default: {
        std::string left = anyIndex(depth - 1, name);
        return fmt::format("({} - {})", left, anyIndex(depth - 1, "t"));
    }
    }
}

std::string anyCondition(int depth, const std::string& name) {
    constexpr const char* relations[] = {"==", "!=", "<", "<=", ">", ">="};
    int shape = among(0, depth == 0 ? 0 : 4);
    std::string left = shape < 2 ? anyIndex(2, name) : anyCondition(depth - 1, name);
    if (shape < 2) {
        const char* relation = relations[among(0, 5)];
        return fmt::format("{} {} {}", left, relation, anyIndex(1, "t"));
    }
    return shape == 2 ? "not (" + left + ")"
                      : fmt::format("({}) {} ({})", left, shape == 3 ? "and" : "or", anyCondition(depth - 1, name));
}

std::string anyStatement() {
    std::string text = "x[t] + x[" + anyIndex(3, "t") + "]";
    if (among(0, 2) == 0) {
        text += " + sum(x[" + anyIndex(2, "i");
        text += "] for i in [" + anyIndex(1, "t");
        text += ":" + anyIndex(1, "t") + "]";
        text += among(0, 1) == 0 ? ")" : " where " + anyCondition(0, "i") + ")";
    }
    return text + " >= 0" + (among(0, 1) == 0 ? ";" : " where " + anyCondition(2, "t") + ";");
}

TEST(IndexProver, AgreesWithEnumeration) {
    EXPECT_TRUE(rc::check([] {
        for (int round = 0; round < 20; round++) {
            int horizon = among(1, 300);
            std::string text = anyStatement();
            RC_LOG() << "T = " << horizon << ": " << text << "\n";
            Fixture fixture(fmt::format("#TIMEHORIZON T = {}; #NODE n #PARAMETERS steps = {{3, 0, 7, 7, 2, 40, 1, 5}};"
                                        "#VARIABLES internal: x[T]; #CONSTRAINTS {}",
                                        horizon, text));
            ModelPtr model = fixture.model();
            const Statement& statement = model->instances[1].constraints->entries.at(0);
            RC_ASSERT(statement.indexAnalysis != nullptr);
            std::vector<int64_t> kept, dropped;
            for (int t = 0; t < horizon; t++) {
                Budget budget;
                Evaluator evaluator(statement.program, budget);
                evaluator.index[0] = t;
                bool passes = statement.roots.where == noNode || evaluator.holds(statement.roots.where);
                if (passes)
                    evaluator.value(statement.roots.left);
                if (passes || evaluator.overrun)
                    (evaluator.overrun ? dropped : kept).push_back(t);
            }
            RC_ASSERT(statement.rows().values() == kept);
            RC_ASSERT(statement.indexAnalysis->dropped.values() == dropped);
        }
    }));
}

} // namespace

} // namespace gboml
