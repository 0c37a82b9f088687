// One thread reads, analyses and answers. Edits that arrive together are analysed once, with no timer; slow
// enumerations and looks at the disk happen when nothing else waits.

#include "lsp/transport/server_main.h"

#include "compiler/platform/standard_streams.h"
#include "lsp/server.h"
#include "lsp/transport/framing.h"

#include <algorithm>

namespace gboml {

namespace {

using Clock = std::chrono::steady_clock;
using std::chrono::milliseconds;

class MainLoop {
public:
    int run() {
        bool open = true;
        while (open && !server.exitStatus) {
            auto wait = std::chrono::ceil<milliseconds>(nextLook - Clock::now());
            open = streams.exchange(framing.input,
                                    hasIdleWork() ? 0 : static_cast<int>(std::max<int64_t>(wait.count(), 0)));
            bool heard = false;
            for (auto message = framing.next(); message && !server.exitStatus; message = framing.next()) {
                server.receive(*message);
                heard = true;
            }
            try {
                server.jobs.deliver(server.session);
                if (!heard && hasIdleWork())
                    finishEnumerations();
                if ((!heard || Clock::now() >= nextLook + interval) && Clock::now() >= nextLook)
                    open = lookAround() && open;
                server.session.settle();
            } catch (const std::exception& error) {
                server.client.showMessage(MessageType::Error,
                                          std::string("gbomlc could not analyse the model: ") + error.what());
                server.session.models.invalidate();
            }
        }
        return server.exitStatus.value_or(server.shuttingDown ? 0 : 1);
    }

private:
    static constexpr milliseconds interval{250};

    bool hasIdleWork() const {
        return !server.shuttingDown && server.jobs.idle() && server.session.models.anyPending();
    }

    void finishEnumerations() {
        try {
            server.session.models.finishPending([&] { return streams.inputIsWaiting(); });
            server.session.refreshViews();
        } catch (const Interrupted&) {
            // What was finished is remembered, and the rest is taken up after the message.
            return;
        }
        server.session.dirty = true;
    }

    /// False once the editor is gone.
    bool lookAround() {
        constexpr int patience = 30;
        Clock::time_point start = Clock::now();
        if (!server.session.documents.empty() && !server.shuttingDown)
            server.session.lookAtDisk(true);
        nextLook =
            Clock::now() + std::clamp<Clock::duration>(patience * (Clock::now() - start), interval, 8 * interval);
        return parentProcess() == parent && (!server.clientProcess || processExists(*server.clientProcess));
    }

    StandardStreams streams;
    Framing framing;
    Server server{[this](std::string_view body) { streams.send(Framing::frame(body)); }, [this] { streams.wake(); }};
    Clock::time_point nextLook = Clock::now() + interval;
    int64_t parent = parentProcess();
};

} // namespace

int runLanguageServer() {
    return MainLoop().run();
}

} // namespace gboml
