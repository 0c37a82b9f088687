// A child gets two pipes for messages, named in its environment, and one for what it prints. It lives in a job object
// that only the parent holds, so the system ends it with the parent.

#include "compiler/platform/process.h"

#include "compiler/platform/windows/api.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <fmt/core.h>
#include <system_error>
#include <utility>

namespace gboml {

using namespace windows;

namespace {

constexpr std::string_view channelVariable = "GBOMLC_CHANNEL";

[[noreturn]] void failSystem(const std::string& what) {
    throw std::system_error(static_cast<int>(GetLastError()), std::system_category(), what);
}

struct Pipe {
    Pipe() {
        constexpr DWORD capacity = 1 << 20;
        if (!CreatePipe(&reading.handle, &writing.handle, nullptr, capacity))
            failSystem("cannot open a channel to a child process");
    }

    OwnedHandle reading, writing;
};

/// As the C runtime splits a command line again.
std::string quotedArgument(const std::string& argument) {
    std::string text = "\"";
    size_t backslashes = 0;
    for (char c : argument) {
        text.append(c == '"' ? backslashes + 1 : 0, '\\') += c;
        backslashes = c == '\\' ? backslashes + 1 : 0;
    }
    return text.append(backslashes, '\\') + '"';
}

std::wstring environmentWith(const std::string& added, const std::string& hidden) {
    std::wstring block = wide(added) + L'\0';
    wchar_t* own = GetEnvironmentStringsW();
    for (std::wstring_view entry = own; !entry.empty(); entry = entry.data() + entry.size() + 1)
        if (!entry.starts_with(wide(channelVariable)) && (hidden.empty() || !entry.starts_with(wide(hidden))))
            block.append(entry) += L'\0';
    FreeEnvironmentStringsW(own);
    return block + L'\0';
}

/// A process cannot start in a folder with a long path, so that gives way to its short name or to one above it.
std::wstring startFolder(const Path& folder, const Path& program) {
    constexpr size_t longest = MAX_PATH - 12;
    for (const Path& candidate : (folder.empty() ? program.root() : folder).ancestors()) {
        if (std::wstring plain = wide(candidate.native()); plain.size() < longest)
            return plain;
        std::wstring brief(MAX_PATH, L'\0');
        if (DWORD length = GetShortPathNameW(systemPath(candidate).c_str(), brief.data(), MAX_PATH);
            length > 0 && length < longest)
            return wide(Path(narrow(brief.substr(0, length))).native());
    }
    return L"\\";
}

/// Only the handles named here pass to the child: another child's pipe would hide the end of its stream.
class InheritedHandles {
public:
    explicit InheritedHandles(std::span<HANDLE> handles) {
        SIZE_T size = 0;
        InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
        storage.resize(size);
        for (HANDLE handle : handles)
            SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
        if (!InitializeProcThreadAttributeList(list(), 1, 0, &size) ||
            !UpdateProcThreadAttribute(list(), 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, handles.data(),
                                       handles.size_bytes(), nullptr, nullptr))
            failSystem("cannot pass handles to a child process");
    }
    ~InheritedHandles() { DeleteProcThreadAttributeList(list()); }

    LPPROC_THREAD_ATTRIBUTE_LIST list() { return reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(storage.data()); }

private:
    std::vector<char> storage;
};

} // namespace

bool Channel::send(const void* bytes, size_t size) const {
    return writeAll(toHandle(output), {static_cast<const char*>(bytes), size});
}

bool Channel::receive(void* bytes, size_t size) const {
    constexpr size_t piece = 1 << 20;
    DWORD count = 0;
    for (size_t done = 0; done < size; done += count)
        if (!ReadFile(toHandle(input), static_cast<char*>(bytes) + done,
                      static_cast<DWORD>(std::min(size - done, piece)), &count, nullptr))
            return false;
    return true;
}

bool Channel::receiveSome(std::string& text) const {
    std::array<char, 16384> block;
    DWORD count = 0;
    bool open = ReadFile(toHandle(input), block.data(), block.size(), &count, nullptr);
    text.append(block.data(), count);
    return open;
}

/// Anonymous pipes cannot be waited for, only looked at.
std::vector<bool> waitForInput(std::span<const Channel> channels, double seconds) {
    auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
    std::vector<bool> ready(channels.size());
    for (DWORD pause = 1;; pause = std::min<DWORD>(pause + 1, 10)) {
        for (size_t i = 0; i < channels.size(); ++i) {
            DWORD waiting = 0;
            ready[i] =
                !PeekNamedPipe(toHandle(channels[i].input), nullptr, 0, nullptr, &waiting, nullptr) || waiting > 0;
        }
        if (std::count(ready.begin(), ready.end(), true) > 0 || std::chrono::steady_clock::now() >= end)
            return ready;
        Sleep(pause);
    }
}

ChildProcess::ChildProcess(const std::vector<std::string>& arguments, const Path& folder, const std::string& hidden) {
    Pipe down, up, output;
    OwnedHandle nothing(
        CreateFileW(L"NUL", GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE, nullptr, OPEN_EXISTING, 0, nullptr));
    std::array handles{down.reading.handle, up.writing.handle, output.writing.handle, nothing.handle};
    InheritedHandles inherited(handles);
    STARTUPINFOEXW startup{};
    startup.StartupInfo.cb = sizeof startup;
    startup.StartupInfo.dwFlags = STARTF_USESTDHANDLES;
    startup.StartupInfo.hStdInput = nothing.handle;
    startup.StartupInfo.hStdOutput = startup.StartupInfo.hStdError = output.writing.handle;
    startup.lpAttributeList = inherited.list();

    OwnedHandle ownedJob(CreateJobObjectW(nullptr, nullptr));
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    SetInformationJobObject(ownedJob.handle, JobObjectExtendedLimitInformation, &limits, sizeof limits);

    std::wstring line;
    for (const std::string& argument : arguments)
        line += (line.empty() ? L"" : L" ") + wide(quotedArgument(argument));
    std::wstring environment = environmentWith(
        fmt::format("{}={},{}", channelVariable, toNumber(down.reading.handle), toNumber(up.writing.handle)), hidden);
    Path program(arguments[0]);
    std::wstring application = arguments[0].size() < MAX_PATH ? wide(program.native()) : systemPath(program);
    // Without our console, it is out of reach of Ctrl-C.
    constexpr DWORD flags =
        CREATE_SUSPENDED | DETACHED_PROCESS | CREATE_UNICODE_ENVIRONMENT | EXTENDED_STARTUPINFO_PRESENT;
    PROCESS_INFORMATION started{};
    if (!CreateProcessW(application.c_str(), line.data(), nullptr, nullptr, TRUE, flags, environment.data(),
                        startFolder(folder, program).c_str(), &startup.StartupInfo, &started))
        failSystem("cannot start " + arguments[0]);
    // Should this fail, the child still ends when its channel does.
    AssignProcessToJobObject(ownedJob.handle, started.hProcess);
    ResumeThread(started.hThread);
    CloseHandle(started.hThread);
    id = toNumber(started.hProcess);
    job = ownedJob.release();
    messages = {up.reading.release(), down.writing.release()};
    printed = {output.reading.release()};
}

ChildProcess::~ChildProcess() {
    end();
    for (intptr_t handle : {messages.input, messages.output, printed.input, job})
        CloseHandle(toHandle(handle));
}

std::string ChildProcess::end() {
    if (id < 0)
        return {};
    OwnedHandle process(toHandle(std::exchange(id, -1)));
    TerminateProcess(process.handle, 1);
    WaitForSingleObject(process.handle, INFINITE);
    DWORD status = 0;
    GetExitCodeProcess(process.handle, &status);
    return status > 0xFF ? fmt::format("exception 0x{:08X}", status) : fmt::format("exit status {}", status);
}

Channel parentChannel() {
    // A crash or a missing library must not wait for a click that nobody will make.
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX | SEM_NOOPENFILEERRORBOX);
    std::string handles = environmentVariable(std::string(channelVariable));
    size_t comma = handles.find(',');
    if (comma == std::string::npos)
        return {};
    return {std::stoll(handles), std::stoll(handles.substr(comma + 1))};
}

} // namespace gboml
