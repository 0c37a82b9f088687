#include "compiler/platform/windows/api.h"

#include <algorithm>
#include <cctype>
#include <utility>

namespace gboml::windows {

std::wstring wide(std::string_view text) {
    std::wstring result(text.size(), L'\0');
    auto size = static_cast<int>(text.size());
    result.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, result.data(), size));
    return result;
}

std::string narrow(std::wstring_view text) {
    std::string result(3 * text.size(), '\0');
    result.resize(WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), result.data(),
                                      static_cast<int>(result.size()), nullptr, nullptr));
    return result;
}

std::wstring systemPath(const Path& path) {
    // The prefix also turns off the reading of `..` and `/`, so they go first.
    std::wstring written = wide((path.isAbsolute() ? path : Path::current() / path).normal().text());
    if (path.text().size() >= 2 && !path.isAbsolute() && !path.root().empty() && path.root().text() != "/") {
        std::wstring full(MAX_PATH + written.size(), L'\0');
        full.resize(GetFullPathNameW(written.c_str(), static_cast<DWORD>(full.size()), full.data(), nullptr));
        written = full;
    }
    std::ranges::replace(written, L'/', L'\\');
    return written.starts_with(L"\\\\") ? L"\\\\?\\UNC" + written.substr(1) : L"\\\\?\\" + written;
}

std::string causeOf(DWORD error) {
    if (error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND || error == ERROR_INVALID_NAME)
        return "no such file or directory";
    wchar_t text[512];
    DWORD length = FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, nullptr, error, 0, text,
                                  static_cast<DWORD>(std::size(text)), nullptr);
    std::string cause = narrow({text, length});
    cause.erase(cause.find_last_not_of(". \r\n") + 1);
    if (cause.empty())
        return "error " + std::to_string(error);
    cause[0] = static_cast<char>(std::tolower(static_cast<unsigned char>(cause[0])));
    return cause;
}

OwnedHandle::~OwnedHandle() {
    if (*this)
        CloseHandle(handle);
}

intptr_t OwnedHandle::release() {
    return toNumber(std::exchange(handle, nullptr));
}

bool writeAll(HANDLE handle, std::string_view bytes) {
    constexpr size_t piece = 1 << 20;
    for (DWORD count = 0; !bytes.empty(); bytes.remove_prefix(count))
        if (!WriteFile(handle, bytes.data(), static_cast<DWORD>(std::min(bytes.size(), piece)), &count, nullptr))
            return false;
    return true;
}

} // namespace gboml::windows
