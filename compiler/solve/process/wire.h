// The messages between gbomlc and its solver process. Both are one executable, so values travel as they lie in memory.
#pragma once

#include "compiler/platform/process.h"
#include "compiler/solve/backends/backend.h"

namespace gboml::solving {

/// Each message is its kind, then the value named here.
enum class MessageKind : uint8_t {
    Solve,     ///< To the child: a Request, then a LinearProgram.
    Describe,  ///< To the child: a Request. The reply's text is the solver's version.
    Stop,      ///< To the child.
    Pause,     ///< To the child: the solver is to wait the next time it asks whether to stop.
    Resume,    ///< To the child. Any other message ends a pause too.
    Progress,  ///< A SolveProgress.
    Incumbent, ///< The values of the columns.
    Reply,     ///< A Reply, which ends the request.
};

struct Request {
    std::string solver;
    std::string library;
    BackendOptions settings;
};

enum class Failure : uint8_t { None, BadOption, Licence, Other };

struct Reply {
    BackendResult outcome;
    Failure failure = Failure::None;
    std::string text;
};

/// Sends values or receives them, so that one list of fields serves both directions.
template <bool Sending>
class Wire {
public:
    explicit Wire(Channel channel) : channel(channel) {}

    /// Returns false once the other process is gone.
    template <class... Values>
    bool operator()(Values&... values) {
        (pass(const_cast<std::remove_const_t<Values>&>(values)), ...);
        return intact;
    }

private:
    void bytes(void* data, size_t size) {
        intact = intact && (Sending ? channel.send(data, size) : channel.receive(data, size));
    }

    template <class Value>
    requires std::is_trivially_copyable_v<Value>
    void pass(Value& value) { bytes(&value, sizeof value); }

    template <class List>
    requires requires(List list) { list.resize(0); }
    void pass(List& list) {
        size_t size = list.size();
        pass(size);
        if constexpr (!Sending)
            list.resize(intact ? size : 0);
        if constexpr (std::is_trivially_copyable_v<typename List::value_type>)
            bytes(list.data(), list.size() * sizeof(list[0]));
        else
            for (auto& item : list)
                pass(item);
    }

    void pass(std::pair<std::string, std::string>& pair) { (*this)(pair.first, pair.second); }
    void pass(SolveProgress& step) { (*this)(step.phase, step.objective, step.gap, step.bound); }
    void pass(Request& request) { (*this)(request.solver, request.library, request.settings); }
    void pass(BackendOptions& settings) {
        (*this)(settings.gap, settings.threads, settings.lastSolve, settings.options, settings.clean);
    }
    void pass(Reply& reply) { (*this)(reply.outcome, reply.failure, reply.text); }
    void pass(BackendResult& outcome) {
        (*this)(outcome.status, outcome.values, outcome.duals, outcome.warmStarted, outcome.proven, outcome.bound,
                outcome.ambiguousDuals, outcome.ambiguousReducedCosts, outcome.notes);
    }
    void pass(LinearProgram& program) {
        (*this)(program.matrix.start, program.matrix.index, program.matrix.value, program.rowLower, program.rowUpper,
                program.lower, program.upper, program.cost, program.integers, program.offset, program.contradictory);
    }

    Channel channel;
    bool intact = true;
};

template <class... Values>
bool sendMessage(Channel channel, MessageKind kind, const Values&... values) {
    return Wire<true>(channel)(kind, values...);
}

template <class... Values>
bool receiveValues(Channel channel, Values&... values) {
    return Wire<false>(channel)(values...);
}

} // namespace gboml::solving
