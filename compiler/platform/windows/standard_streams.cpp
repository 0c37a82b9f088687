// Windows cannot wait for several pipes at once, so each stream has a thread that blocks on it. The threads may
// outlive the object, and share its state.

#include "compiler/platform/standard_streams.h"

#include "compiler/platform/windows/api.h"

#include <condition_variable>
#include <cstdio>
#include <io.h>
#include <mutex>
#include <thread>
#include <tlhelp32.h>
#include <utility>

namespace gboml {

using namespace windows;

struct StandardStreams::State {
    void read(HANDLE input) {
        std::string buffer(1 << 16, '\0');
        for (DWORD count = 1; count > 0;) {
            if (!ReadFile(input, buffer.data(), static_cast<DWORD>(buffer.size()), &count, nullptr))
                count = 0;
            std::scoped_lock lock(mutex);
            incoming.append(buffer, 0, count);
            ended = ended || count == 0;
            changed.notify_all();
        }
    }

    void write(HANDLE output) {
        std::unique_lock lock(mutex);
        for (bool open = true; open;) {
            changed.wait(lock, [&] { return !outgoing.empty(); });
            std::string bytes = outgoing;
            lock.unlock();
            open = writeAll(output, bytes);
            lock.lock();
            outgoing.erase(0, open ? bytes.size() : std::string::npos);
            ended = ended || !open;
            changed.notify_all();
        }
    }

    std::mutex mutex; ///< Guards all that follows.
    std::condition_variable changed;
    std::string incoming, outgoing;
    bool ended = false;
    bool woken = false;
};

StandardStreams::StandardStreams() : state(std::make_shared<State>()) {
    HANDLE output = toHandle(_get_osfhandle(_dup(_fileno(stdout))));
    _dup2(_fileno(stderr), _fileno(stdout));
    std::thread([shared = state] { shared->read(GetStdHandle(STD_INPUT_HANDLE)); }).detach();
    std::thread([shared = state, output] { shared->write(output); }).detach();
}

StandardStreams::~StandardStreams() {
    std::unique_lock lock(state->mutex);
    state->changed.wait_for(lock, std::chrono::seconds(1), [&] { return state->outgoing.empty(); });
}

void StandardStreams::send(std::string_view bytes) {
    std::scoped_lock lock(state->mutex);
    state->outgoing.append(bytes);
    state->changed.notify_all();
}

bool StandardStreams::exchange(std::string& input, int milliseconds) {
    std::unique_lock lock(state->mutex);
    state->changed.wait_for(lock, std::chrono::milliseconds(milliseconds),
                            [&] { return !state->incoming.empty() || state->ended || state->woken; });
    state->woken = false;
    input += std::exchange(state->incoming, {});
    return !state->ended;
}

bool StandardStreams::inputIsWaiting() const {
    std::scoped_lock lock(state->mutex);
    return !state->incoming.empty() || state->ended;
}

void StandardStreams::wake() const {
    std::scoped_lock lock(state->mutex);
    state->woken = true;
    state->changed.notify_all();
}

int64_t parentProcess() {
    // The number of a parent stays when that has ended, so it is watched through a handle.
    static const OwnedHandle parent([]() -> HANDLE {
        OwnedHandle snapshot(CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0));
        PROCESSENTRY32W entry{.dwSize = sizeof entry};
        for (bool more = Process32FirstW(snapshot.handle, &entry); more; more = Process32NextW(snapshot.handle, &entry))
            if (entry.th32ProcessID == GetCurrentProcessId())
                return OpenProcess(SYNCHRONIZE | PROCESS_QUERY_LIMITED_INFORMATION, FALSE, entry.th32ParentProcessID);
        return nullptr;
    }());
    return parent && WaitForSingleObject(parent.handle, 0) == WAIT_TIMEOUT ? GetProcessId(parent.handle) : 0;
}

bool processExists(int64_t id) {
    if (id <= 0 || id > UINT32_MAX)
        return false;
    OwnedHandle process(OpenProcess(SYNCHRONIZE, FALSE, static_cast<DWORD>(id)));
    return process ? WaitForSingleObject(process.handle, 0) == WAIT_TIMEOUT : GetLastError() == ERROR_ACCESS_DENIED;
}

} // namespace gboml
