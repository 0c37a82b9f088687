#include "compiler/output/views/page.h"

#include "compiler/platform/disk.h"

#include <nlohmann/json.hpp>

namespace gboml {

namespace {

// cmake/Pages.cmake writes both literals, empty where the pages were not built.
const char reportPage[] =
#include "report_page.inc"
    ;
const char sweepPage[] =
#include "sweep_page.inc"
    ;

constexpr std::string_view dataMarker = "@GBOML_DATA@";

} // namespace

bool hasPages() {
    return sizeof reportPage > 1 && sizeof sweepPage > 1;
}

void writePage(Page page, const nlohmann::json& data, const Path& path) {
    std::string_view html = page == Page::Report ? reportPage : sweepPage;
    size_t marker = html.find(dataMarker);
    if (marker == std::string_view::npos)
        throw DiskError(std::string(noPagesAdvice));

    AtomicFile file(path);
    file.write(html.substr(0, marker));
    // Without a single `<`, no text of a model can close the script element that the data stand in.
    std::string json = data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    std::string_view rest = json;
    for (size_t bracket = rest.find('<'); bracket != std::string_view::npos; bracket = rest.find('<')) {
        file.write(rest.substr(0, bracket));
        file.write("\\u003c");
        rest.remove_prefix(bracket + 1);
    }
    file.write(rest);
    file.write(html.substr(marker + dataMarker.size()));
    file.commit();
}

} // namespace gboml
