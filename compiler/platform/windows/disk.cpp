#include "compiler/platform/disk.h"

#include "compiler/platform/system.h"
#include "compiler/platform/windows/api.h"

#include <algorithm>
#include <mutex>
#include <utility>

namespace gboml {

using namespace windows;

namespace {

/// Sharing everything, we never keep an editor from saving.
HANDLE openExisting(const Path& path, DWORD access) {
    return CreateFileW(systemPath(path).c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                       nullptr, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, nullptr);
}

std::optional<BY_HANDLE_FILE_INFORMATION> informationOf(const Path& path) {
    BY_HANDLE_FILE_INFORMATION information;
    OwnedHandle file(path.empty() ? nullptr : openExisting(path, 0));
    return file && GetFileInformationByHandle(file.handle, &information) ? std::optional(information) : std::nullopt;
}

uint64_t joined(DWORD high, DWORD low) {
    return uint64_t{high} << 32 | low;
}

/// Where an existing path really leads; nothing if it does not exist.
std::optional<Path> finalPathOf(const Path& path) {
    OwnedHandle file(openExisting(path, 0));
    if (!file)
        return std::nullopt;
    std::wstring name(GetFinalPathNameByHandleW(file.handle, nullptr, 0, 0) + 1, L'\0');
    name.resize(GetFinalPathNameByHandleW(file.handle, name.data(), static_cast<DWORD>(name.size()), 0));
    // Some virtual drives cannot tell.
    return name.empty() ? path : Path(narrow(name));
}

/// Windows itself gives the disk's letter case with the final path. Wine and some network drives repeat the caller's.
Path inDiskCase(const Path& path) {
    Path result = path.root();
    for (std::string_view name : path.names()) {
        WIN32_FIND_DATAW found;
        HANDLE search = FindFirstFileW(systemPath(result / name).c_str(), &found);
        result = result / (search == INVALID_HANDLE_VALUE ? std::string(name) : narrow(found.cFileName));
        if (search != INVALID_HANDLE_VALUE)
            FindClose(search);
    }
    return result;
}

void deleteOnClose(HANDLE file, bool wanted) {
    FILE_DISPOSITION_INFO disposition{wanted};
    SetFileInformationByHandle(file, FileDispositionInfo, &disposition, sizeof disposition);
}

} // namespace

Path Path::current() {
    std::wstring folder(GetCurrentDirectoryW(0, nullptr), L'\0');
    folder.resize(GetCurrentDirectoryW(static_cast<DWORD>(folder.size()), folder.data()));
    static std::pair<std::wstring, Path> last;
    static std::mutex mutex;
    std::lock_guard lock(mutex);
    if (last.first != folder)
        last = {folder, Path(narrow(folder)).canonical()};
    return last.second;
}

Path Path::canonical() const {
    Path absolute(narrow(systemPath(*this)));
    for (const Path& existing : absolute.ancestors())
        if (std::optional<Path> real = finalPathOf(existing))
            return (inDiskCase(*real) / absolute.relativeTo(existing)).normal();
    return absolute;
}

uint64_t diskStamp(const Path& path) {
    auto file = informationOf(path);
    if (!file)
        return 0;
    uint64_t stamp = joined(file->nFileIndexHigh, file->nFileIndexLow);
    for (uint64_t part : {joined(file->nFileSizeHigh, file->nFileSizeLow),
                          joined(file->ftLastWriteTime.dwHighDateTime, file->ftLastWriteTime.dwLowDateTime)})
        stamp = (stamp ^ part) * 0x9E3779B97F4A7C15;
    return stamp | 1;
}

bool exists(const Path& path) {
    return !path.empty() && GetFileAttributesW(systemPath(path).c_str()) != INVALID_FILE_ATTRIBUTES;
}

bool isFolder(const Path& path) {
    DWORD attributes = GetFileAttributesW(systemPath(path).c_str());
    return !path.empty() && attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0;
}

bool isProgram(const Path& path) {
    // The `python.exe` that only opens the Microsoft Store is an empty link.
    return fileSize(path) > 0;
}

uint64_t fileSize(const Path& path) {
    auto file = informationOf(path);
    return file ? joined(file->nFileSizeHigh, file->nFileSizeLow) : 0;
}

bool isSameFile(const Path& a, const Path& b) {
    auto first = informationOf(a), second = informationOf(b);
    if (!first || !second)
        return false;
    // Some network drives number no files.
    uint64_t index = joined(first->nFileIndexHigh, first->nFileIndexLow);
    if (index == 0 || index == UINT64_MAX)
        return a.canonical() == b.canonical();
    return first->dwVolumeSerialNumber == second->dwVolumeSerialNumber &&
           index == joined(second->nFileIndexHigh, second->nFileIndexLow);
}

std::vector<FolderEntry> listFolder(const Path& folder, size_t limit) {
    std::vector<FolderEntry> entries;
    WIN32_FIND_DATAW found;
    HANDLE search = FindFirstFileW(systemPath(folder / "*").c_str(), &found);
    if (search == INVALID_HANDLE_VALUE)
        return entries;
    for (bool more = true; more && entries.size() < limit; more = FindNextFileW(search, &found)) {
        // OneDrive's folders are reparse points too, but stand for no other name.
        bool isLink = (found.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 &&
                      IsReparseTagNameSurrogate(found.dwReserved0);
        if (std::string name = narrow(found.cFileName); name != "." && name != "..")
            entries.push_back({name, (found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0, isLink});
    }
    FindClose(search);
    return entries;
}

void createFolder(const Path& folder) {
    if (isFolder(folder))
        return;
    if (folder.parent() != folder)
        createFolder(folder.parent());
    if (DWORD error = CreateDirectoryW(systemPath(folder).c_str(), nullptr) ? 0 : GetLastError();
        error != 0 && !isFolder(folder))
        throw DiskError("cannot create the folder " + folder.native() + ": " + causeOf(error));
}

void removeFile(const Path& path) {
    DeleteFileW(systemPath(path).c_str());
}

std::string readDiskFile(const Path& path, size_t limit, bool truncate) {
    OwnedHandle file(openExisting(path, GENERIC_READ));
    BY_HANDLE_FILE_INFORMATION information;
    if (!file)
        throw DiskError(causeOf());
    if (GetFileType(file.handle) != FILE_TYPE_DISK || !GetFileInformationByHandle(file.handle, &information))
        throw DiskError("it is not a regular file");
    if ((information.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0)
        throw DiskError("it is a folder");
    size_t size = joined(information.nFileSizeHigh, information.nFileSizeLow);
    if (size > limit && !truncate)
        throw DiskError("it is larger than the limit of " + std::to_string(limit >> 20) + " MB");
    constexpr size_t piece = 1 << 24;
    std::string bytes(std::min(size, limit), '\0');
    size_t done = 0;
    for (DWORD count = 1; done < bytes.size() && count > 0; done += count)
        if (!ReadFile(file.handle, &bytes[done], static_cast<DWORD>(std::min(bytes.size() - done, piece)), &count,
                      nullptr))
            throw DiskError(causeOf());
    bytes.resize(done);
    return bytes;
}

AtomicFile::AtomicFile(const Path& path) : shownPath(path), target(path.canonical()) {
    if (isFolder(target))
        throw DiskError("cannot write `" + shownPath.native() + "`: is a directory");
    temporary = target.parent() / (".gbomlc-" + uniqueName() + ".part");
    handle = toNumber(CreateFileW(systemPath(temporary).c_str(), GENERIC_WRITE | DELETE, 0, nullptr, CREATE_NEW,
                                  FILE_ATTRIBUTE_NORMAL, nullptr));
    if (handle == -1)
        fail();
    // So nothing is left behind when we are killed.
    deleteOnClose(toHandle(handle), true);
}

AtomicFile::~AtomicFile() {
    if (handle != -1)
        CloseHandle(toHandle(handle));
    if (!temporary.empty())
        removeFile(temporary);
}

void AtomicFile::flush() {
    if (!writeAll(toHandle(handle), pending))
        fail();
    pending.clear();
}

void AtomicFile::commit() {
    flush();
    FlushFileBuffers(toHandle(handle));
    deleteOnClose(toHandle(handle), false);
    CloseHandle(toHandle(std::exchange(handle, -1)));
    auto moveTo = [&](const Path& place, DWORD flags) {
        bool moved = MoveFileExW(systemPath(temporary).c_str(), systemPath(place).c_str(), flags);
        temporary = moved ? Path() : temporary;
        return moved;
    };
    // A virus scanner or an indexer lets go after a moment; a spreadsheet does not.
    constexpr DWORD longestPause = 1024;
    for (DWORD pause = 1; pause <= longestPause; pause *= 2) {
        if (moveTo(target, MOVEFILE_REPLACE_EXISTING))
            return;
        if (GetLastError() != ERROR_ACCESS_DENIED && GetLastError() != ERROR_SHARING_VIOLATION)
            fail();
        Sleep(pause);
    }
    Path kept = target.withExtension("-" + uniqueName().substr(0, 6) + target.extension());
    if (!moveTo(kept, 0))
        fail();
    throw FileInUse("cannot replace `" + shownPath.native() + "`: another program holds it open, or it is read-only; " +
                        "what it should hold is in `" + std::string(kept.name()) + "` beside it",
                    kept);
}

void AtomicFile::fail() const {
    std::string cause = causeOf();
    throw DiskError("cannot write `" + shownPath.native() + "`: " + cause);
}

} // namespace gboml
