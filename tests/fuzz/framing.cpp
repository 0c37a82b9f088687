// Feeds a stream to the framing whole and in pieces, and reads the messages as the server would.

#include "lsp/transport/framing.h"
#include "lsp/transport/json.h"
#include "lsp/transport/uris.h"
#include "tests/fuzz/require.h"

using namespace gboml;

namespace {

std::vector<std::string> messagesOf(std::string_view stream, size_t piece) {
    Framing framing;
    std::vector<std::string> messages;
    for (size_t at = 0; at < stream.size(); at += piece) {
        framing.input += stream.substr(at, piece);
        while (auto message = framing.next())
            messages.push_back(*message);
    }
    return messages;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
    std::vector<std::string> messages = messagesOf({data, size}, size + 1);
    require(messages == messagesOf({data, size}, size % 13 + 1), "how reads are split does not matter");
    messages.emplace_back(data, size);
    for (const std::string& message : messages)
        if (auto json = Json::parse(message)) {
            require(Json::parse((*json)["id"].dump()).has_value(), "an id can be sent back");
            pathOfUri((*json)["params"]["uri"].stringOr(""));
        }
    return 0;
}
