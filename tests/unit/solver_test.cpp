#include "compiler/solve/clean/clean.h"
#include "compiler/solve/ipm/interior_solver.h"

#include <gtest/gtest.h>

namespace gboml::solving {

namespace {

class FixedMonitor final : public Monitor {
public:
    explicit FixedMonitor(bool stopped) : stopped(stopped) {}
    bool stopRequested() const override { return stopped; }
    void progress(std::string_view, std::optional<double>, std::optional<double>) override {}
    void incumbent(std::span<const double>) override {}

private:
    bool stopped;
};

/// Cleans an optimum that sends 3 forward and 2 back, at no cost, where 1 must arrive.
BackendResult cleanedDetour(bool stopped) {
    LinearProgram program{.matrix = {.start = {0, 2}, .index = {0, 1}, .value = {1, -1}},
                          .rowLower = {1},
                          .rowUpper = {1},
                          .lower = {0, 0},
                          .upper = {5, 5},
                          .cost = {0, 0}};
    BackendResult optimum{.status = Status::Optimal, .values = {3, 2}, .duals = {0}};
    FixedMonitor monitor(stopped);
    cleanOptimum(program, optimum, 1, monitor);
    return optimum;
}

} // namespace

TEST(Cleaning, RemovesOppositeFlows) {
    BackendResult optimum = cleanedDetour(false);
    EXPECT_EQ(optimum.values, (std::vector<double>{1, 0}));
    EXPECT_TRUE(optimum.notes.empty());
}

TEST(Cleaning, AStopKeepsTheOptimumAndSaysWhatWasSkipped) {
    BackendResult optimum = cleanedDetour(true);
    EXPECT_EQ(optimum.status, Status::Optimal);
    EXPECT_EQ(optimum.values, (std::vector<double>{3, 2}));
    ASSERT_FALSE(optimum.notes.empty());
    EXPECT_NE(optimum.notes[0].find("stopped before it was cleaned"), std::string::npos);
}

TEST(InteriorPoint, AStallIsAnErrorWithItsReason) {
    try {
        toAnswer({.ending = BarrierResult::Ending::Stalled, .quality = {.gap = 2e-3}});
        ADD_FAILURE() << "a stall was taken for an answer";
    } catch (const Stall& stall) {
        EXPECT_TRUE(std::string_view(stall.what()).starts_with("it stalled at a gap of 2e-03"));
    }
}

} // namespace gboml::solving
