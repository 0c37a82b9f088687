#include "compiler/platform/terminal.h"

#include "compiler/platform/windows/api.h"

#include <cstdlib>
#include <fcntl.h>
#include <io.h>
#include <mutex>
#include <shellapi.h>

namespace gboml {

using namespace windows;

namespace {

std::mutex interruptMutex; ///< Guards the next.
std::stop_source* interruptSource = nullptr;

/// Runs on a thread of its own. Declining lets the system end the process.
BOOL WINAPI onControlEvent(DWORD event) {
    std::scoped_lock lock(interruptMutex);
    return (event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT) && interruptSource && interruptSource->request_stop();
}

} // namespace

bool isTerminal(std::FILE* stream) {
    // An old console that takes no escape sequences counts as a file.
    HANDLE handle = toHandle(_get_osfhandle(_fileno(stream)));
    DWORD mode = 0;
    return GetConsoleMode(handle, &mode) && SetConsoleMode(handle, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

InterruptGuard::InterruptGuard() {
    std::scoped_lock lock(interruptMutex);
    interruptSource = &source;
    SetConsoleCtrlHandler(onControlEvent, TRUE);
}

InterruptGuard::~InterruptGuard() {
    SetConsoleCtrlHandler(onControlEvent, FALSE);
    std::scoped_lock lock(interruptMutex);
    interruptSource = nullptr;
}

bool redirectOutput(const Path& path) {
    return _wfreopen(systemPath(path).c_str(), L"wb", stdout) != nullptr;
}

void prepareStandardStreams() {
    for (std::FILE* stream : {stdin, stdout, stderr})
        _setmode(_fileno(stream), _O_BINARY);
    // Into a pipe or a file, the C runtime would hold back even standard error.
    flushByLine(stderr);
    // The console outlives us, with whatever code page we leave it in.
    static const UINT before = GetConsoleOutputCP();
    if (SetConsoleOutputCP(CP_UTF8))
        std::atexit([] {
            std::fflush(nullptr);
            SetConsoleOutputCP(before);
        });
}

void flushByLine(std::FILE* stream) {
    // The C runtime takes a request for line buffering as one for full buffering.
    std::setvbuf(stream, nullptr, _IONBF, 0);
}

std::vector<std::string> programArguments(int, char**) {
    int count = 0;
    wchar_t** words = CommandLineToArgvW(GetCommandLineW(), &count);
    std::vector<std::string> arguments;
    for (int i = 1; i < count; ++i)
        arguments.push_back(narrow(words[i]));
    LocalFree(words);
    return arguments;
}

} // namespace gboml
