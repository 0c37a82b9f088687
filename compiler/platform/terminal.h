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

/// Makes a closed pipe or a file size limit an error of the write that meets it, rather than the end of the process.
void surviveFailedWrites();

} // namespace gboml
