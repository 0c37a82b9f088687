#include "compiler/platform/parallel.h"

#include "compiler/platform/system.h"

#include <algorithm>
#include <atomic>
#include <system_error>
#include <thread>
#include <vector>

namespace gboml {

void parallelFor(size_t count, int threads, const std::function<void(size_t)>& task) {
    std::atomic<size_t> next = 0;
    std::atomic<bool> failed = false;
    std::exception_ptr failure;
    auto work = [&] {
        try {
            for (size_t index = next++; index < count && !failed; index = next++)
                task(index);
        } catch (...) {
            if (!failed.exchange(true))
                failure = std::current_exception();
        }
    };
    size_t wanted = threads > 0 ? static_cast<size_t>(threads) : static_cast<size_t>(std::min(usableCores(), 16));
    {
        std::vector<std::jthread> workers;
        try {
            while (workers.size() + 1 < std::min(wanted, count))
                workers.emplace_back(work);
        } catch (const std::system_error&) { // NOLINT(bugprone-empty-catch)
            // The threads that did start share the work.
        }
        work();
    }
    if (failure)
        std::rethrow_exception(failure);
}

} // namespace gboml
