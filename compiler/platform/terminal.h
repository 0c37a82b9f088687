#pragma once

#include "compiler/platform/path.h"

#include <cstdio>
#include <stop_token>
#include <thread>

namespace gboml {

bool isTerminal(std::FILE* stream);

/// While it lives, Ctrl-C or a termination request asks for a stop instead of ending the process; a second one ends it.
/// Only one may exist at a time.
class InterruptGuard {
public:
    InterruptGuard();
    ~InterruptGuard();

    std::stop_token token() const { return source.get_token(); }

private:
    std::stop_source source;
    std::thread listener;
};

/// Sends standard output to a file from now on. False if it cannot be written.
bool redirectOutput(const Path& path);

/// From now on they carry bytes unchanged, and a console shows them as UTF-8. A closed pipe or a file size limit
/// becomes an error of the write that meets it, rather than the end of the process.
void prepareStandardStreams();

/// Call before the first write.
void flushByLine(std::FILE* stream);

/// In UTF-8, without the program's own name.
std::vector<std::string> programArguments(int count, char** arguments);

} // namespace gboml
