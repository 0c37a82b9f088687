#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace gboml {

/// Takes over standard input and output for a protocol. Whatever else prints then goes to standard error.
/// Writing never blocks, so a peer that writes without reading cannot lock both sides.
class StandardStreams {
public:
    StandardStreams();
    StandardStreams(const StandardStreams&) = delete;
    StandardStreams& operator=(const StandardStreams&) = delete;
    /// Gives the peer a moment to read what is left.
    ~StandardStreams();

    void send(std::string_view bytes);

    /// Writes what it can, then waits for input or `wake`, and appends the input. False once either stream has ended.
    bool exchange(std::string& input, int milliseconds);
    bool inputIsWaiting() const;

    /// Ends a wait; may be called from any thread.
    void wake() const;

private:
    struct State;
    std::shared_ptr<State> state;
};

int64_t parentProcess();
bool processExists(int64_t id);

} // namespace gboml
