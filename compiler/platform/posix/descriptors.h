#pragma once

#include <fcntl.h>
#include <initializer_list>
#include <sys/socket.h>
#include <unistd.h>

namespace gboml {

// Both make descriptors that close on exec, and return false if they cannot. macOS needs two steps for that.

#ifdef __APPLE__

inline bool closeOnExec(const int ends[2], int flags) {
    for (int end : {ends[0], ends[1]})
        if (fcntl(end, F_SETFD, FD_CLOEXEC) != 0 || fcntl(end, F_SETFL, fcntl(end, F_GETFL) | flags) != 0)
            return false;
    return true;
}

inline bool makePipe(int ends[2], int flags = 0) {
    return pipe(ends) == 0 && closeOnExec(ends, flags);
}

inline bool makeSocketPair(int ends[2]) {
    int on = 1;
    return socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 && closeOnExec(ends, 0) &&
           setsockopt(ends[0], SOL_SOCKET, SO_NOSIGPIPE, &on, sizeof on) == 0;
}

inline constexpr int withoutSignal = 0;

#else

inline bool makePipe(int ends[2], int flags = 0) {
    return pipe2(ends, O_CLOEXEC | flags) == 0;
}

inline bool makeSocketPair(int ends[2]) {
    return socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0;
}

/// The flag of `send` that turns a closed peer into an error.
inline constexpr int withoutSignal = MSG_NOSIGNAL;

#endif

} // namespace gboml
