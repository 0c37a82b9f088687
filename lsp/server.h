#pragma once

#include "lsp/jobs.h"
#include "lsp/session.h"

namespace gboml {

/// The protocol's lifecycle and dispatch. It knows nothing of streams.
class Server {
public:
    /// `wake` is called, on another thread, when `jobs.deliver` has something to do.
    Server(std::function<void(std::string_view)> send, std::function<void()> wake);

    void receive(const std::string& message);

    Client client;
    Jobs jobs;
    Session session;
    std::optional<int> exitStatus;
    std::optional<int64_t> clientProcess;
    bool shuttingDown = false;

private:
    void handleRequest(const std::string& id, const std::string& method, const Json& params);
    void handleNotification(const std::string& method, const Json& params);
    void initialize(const Json& params, JsonWriter& result);
    void watchFiles();

    bool initialized = false;
};

} // namespace gboml
