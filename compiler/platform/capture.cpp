#include "compiler/platform/process.h"

#include <array>
#include <chrono>
#include <system_error>

namespace gboml {

std::optional<std::string> captureOutput(const std::vector<std::string>& arguments, double seconds,
                                         const std::string& hidden) {
    using Clock = std::chrono::steady_clock;
    try {
        ChildProcess child(arguments, {}, hidden);
        std::string text;
        std::array watched{child.output()};
        for (auto start = Clock::now(); std::chrono::duration<double>(Clock::now() - start).count() < seconds;)
            if (waitForInput(watched, 0.1)[0] && !child.output().receiveSome(text))
                return text;
    } catch (const std::system_error&) {
        return std::nullopt;
    }
    return std::nullopt;
}

} // namespace gboml
