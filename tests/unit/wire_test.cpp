#include "compiler/solve/process/wire.h"

#include <array>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>
#include <sys/socket.h>
#include <thread>
#include <unistd.h>

namespace gboml::solving {

namespace {

/// The bytes that a message becomes.
template <class... Values>
std::string bytesOf(MessageKind kind, const Values&... values) {
    std::array<int, 2> ends{};
    EXPECT_EQ(socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()), 0);
    std::thread sender([&] { // Many small writes fill a socket's buffer.
        EXPECT_TRUE(sendMessage({ends[0], ends[0]}, kind, values...));
        close(ends[0]);
    });
    std::string bytes;
    while (Channel{ends[1], ends[1]}.receiveSome(bytes)) {
    }
    sender.join();
    close(ends[1]);
    return bytes;
}

/// Whether the bytes hold the values, and nothing after them.
template <class... Values>
bool readAll(const std::string& bytes, Values&... values) {
    std::array<int, 2> ends{};
    EXPECT_EQ(socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()), 0);
    EXPECT_TRUE((Channel{ends[0], ends[0]}.send(bytes.data(), bytes.size())));
    close(ends[0]);
    char more = 0;
    bool whole = receiveValues({ends[1], ends[1]}, values...) && !receiveValues({ends[1], ends[1]}, more);
    close(ends[1]);
    return whole;
}

template <class... Values>
void randomise(Values&... values) {
    ((values = *rc::gen::arbitrary<Values>()), ...);
}

auto fieldsOf(LinearProgram& program) {
    auto& [matrix, rowLower, rowUpper, lower, upper, cost, integers, offset, contradictory] = program;
    return std::tie(matrix.start, matrix.index, matrix.value, rowLower, rowUpper, lower, upper, cost, integers, offset,
                    contradictory);
}

Reply arbitraryReply() {
    Reply reply{{.status = Status::Optimal, .bound = *rc::gen::arbitrary<double>()}, Failure::Licence};
    BackendResult& outcome = reply.outcome;
    randomise(outcome.values, outcome.duals, outcome.warmStarted, outcome.proven, outcome.ambiguousDuals,
              outcome.ambiguousReducedCosts, outcome.notes, reply.text);
    return reply;
}

auto fieldsOf(Reply& reply) {
    BackendResult& outcome = reply.outcome;
    return std::tie(outcome.status, outcome.values, outcome.duals, outcome.warmStarted, outcome.proven, outcome.bound,
                    outcome.ambiguousDuals, outcome.ambiguousReducedCosts, outcome.notes, reply.failure, reply.text);
}

auto fieldsOf(Request& request) {
    auto& [gap, threads, lastSolve, options, clean] = request.settings;
    return std::tie(request.solver, request.library, gap, threads, lastSolve, options, clean);
}

} // namespace

RC_GTEST_PROP(Wire, ARequestAndItsProgramArriveWhole, ()) {
    Request request{.settings = {.gap = 1e-4}}, requestCopy;
    BackendOptions& settings = request.settings;
    randomise(request.solver, request.library, settings.threads, settings.lastSolve, settings.options, settings.clean);
    LinearProgram program, programCopy;
    std::apply([](auto&... fields) { randomise(fields...); }, fieldsOf(program));
    MessageKind kind = MessageKind::Stop;
    RC_ASSERT(readAll(bytesOf(MessageKind::Solve, request, program), kind, requestCopy, programCopy));
    RC_ASSERT(kind == MessageKind::Solve);
    bool same = fieldsOf(request) == fieldsOf(requestCopy) && fieldsOf(program) == fieldsOf(programCopy);
    RC_ASSERT(same);
}

RC_GTEST_PROP(Wire, AReplyReplacesWhatWasThere, ()) {
    Reply reply = arbitraryReply(), copy = arbitraryReply();
    MessageKind kind{};
    RC_ASSERT(readAll(bytesOf(MessageKind::Reply, reply), kind, copy));
    bool same = fieldsOf(reply) == fieldsOf(copy);
    RC_ASSERT(same);
}

RC_GTEST_PROP(Wire, AMessageCutShortIsRefused, ()) {
    std::string bytes = bytesOf(MessageKind::Reply, arbitraryReply());
    bytes.resize(*rc::gen::resize(100, rc::gen::inRange<size_t>(0, bytes.size())));
    MessageKind kind{};
    Reply copy;
    RC_ASSERT(!readAll(bytes, kind, copy));
}

TEST(Wire, ProgressKeepsWhatIsUnknown) {
    SolveProgress progress{.phase = "branch and bound", .bound = -infinity}, copy{.objective = 1};
    MessageKind kind{};
    ASSERT_TRUE(readAll(bytesOf(MessageKind::Progress, progress), kind, copy));
    EXPECT_EQ(copy.phase, progress.phase);
    EXPECT_EQ(copy.bound, -infinity);
    EXPECT_FALSE(copy.objective || copy.gap);
}

} // namespace gboml::solving
