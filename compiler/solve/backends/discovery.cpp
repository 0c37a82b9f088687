#include "compiler/solve/backends/discovery.h"

#include "compiler/platform/disk.h"
#include "compiler/platform/library.h"
#include "compiler/platform/system.h"
#include "compiler/solve/process/worker.h"

#include <algorithm>
#include <array>
#include <fmt/core.h>
#include <functional>
#include <regex>
#include <sstream>

namespace gboml {

using namespace solving;

namespace {

/// Where one solver's library may be, on any system. A `*` ends a folder name and stands for any rest of it. An
/// installation starts at the root, at `~`, or at the folder that a `$VARIABLE` names.
struct SearchPaths {
    std::string solver;
    std::string fileName; ///< A regular expression for the name between `lib` and its first dot.
    std::string ownVariable;
    std::vector<std::string> vendorVariables;
    std::vector<std::string> foldersInInstallation;
    std::vector<std::string> installations;
    std::string package;
    std::vector<std::string> foldersInPackages;
};

const std::array<SearchPaths, 4>& allSearchPaths() {
    static const std::array<SearchPaths, 4> all{{
        {"highs",
         "highs",
         "GBOMLC_HIGHS",
         {"HIGHS_HOME"},
         {"lib", "lib64", "bin"},
         {"/opt/highs*", "$ProgramFiles/HiGHS*"},
         "highsbox",
         {"highsbox/highs_dist/lib*", "highsbox/highs_dist/bin"}},
        {"gurobi",
         "gurobi[0-9]+",
         "GBOMLC_GUROBI",
         {"GUROBI_HOME"},
         {"lib", "linux64/lib", "armlinux64/lib", "macos_universal2/lib", "mac64/lib", "bin", "win64/bin"},
         {"/opt/gurobi*", "/usr/local/gurobi*", "~/gurobi*", "/Library/gurobi*", "$SystemDrive/gurobi*"},
         "gurobipy",
         {"gurobipy/.libs", "gurobipy/.dylibs", "gurobipy"}},
        {"cplex",
         "cplex[0-9]+",
         "GBOMLC_CPLEX",
         {"CPLEX_STUDIO_BINARIES", "CPLEX_STUDIO_DIR", "CPLEX_HOME"},
         {"bin/*", "cplex/bin/*"},
         {"/opt/ibm/ILOG/CPLEX_Studio*", "~/ibm/ILOG/CPLEX_Studio*", "~/CPLEX_Studio*", "/Applications/CPLEX_Studio*",
          "~/Applications/CPLEX_Studio*", "$ProgramFiles/IBM/ILOG/CPLEX_Studio*"},
         "cplex",
         {"cplex/_internal"}},
        {"xpress",
         "xprs",
         "GBOMLC_XPRESS",
         {"XPRESSDIR"},
         {"lib", "bin"},
         {"/opt/xpressmp*", "~/xpressmp*", "/Applications/FICO Xpress/xpressmp", "$SystemDrive/xpressmp*"},
         "xpress",
         {"xpresslibs/lib", "xpresslibs/bin", "xpress/lib"}},
    }};
    return all;
}

const SearchPaths* searchPathsOf(const std::string& solver) {
    auto found = std::ranges::find(allSearchPaths(), solver, &SearchPaths::solver);
    return found == allSearchPaths().end() ? nullptr : &*found;
}

/// The version in a name. Gurobi and CPLEX write theirs without dots: 952 is 9.5.2, 1201 is 12.0.1, and CPLEX's 1210 is
/// 12.10, which came before its 201.
std::vector<long> versionIn(const std::string& name) {
    static const std::regex packed(R"((gurobi|cplex)\D*([1-3]\d|\d)(\d*))", std::regex::icase), number(R"(\d{1,9})");
    std::vector<long> version;
    if (std::smatch match; std::regex_search(name, match, packed) && match.length(3) > 0) {
        std::string rest = match[3];
        version.push_back(std::stol(match[2]));
        if (match.length(1) == 5 && version[0] == 12 && rest.starts_with("10"))
            return {12, 10};
        for (char digit : rest)
            version.push_back(digit - '0');
        return version;
    }
    for (std::sregex_iterator part(name.begin(), name.end(), number), end; part != end; ++part)
        version.push_back(std::stol(part->str()));
    return version;
}

std::vector<Path> newestFirst(const Path& folder, const std::function<bool(const std::string&)>& wanted) {
    std::vector<std::pair<std::vector<long>, std::string>> names;
    for (const FolderEntry& entry : listFolder(folder))
        if (wanted(entry.name))
            names.emplace_back(versionIn(entry.name), entry.name);
    std::ranges::sort(names, std::greater());
    std::vector<Path> paths;
    paths.reserve(names.size());
    for (const auto& [version, name] : names)
        paths.push_back(folder / name);
    return paths;
}

/// Nothing for a relative pattern, which would lead into the working directory.
std::vector<Path> foldersMatching(const Path& pattern) {
    if (!pattern.isAbsolute())
        return {};
    std::vector<Path> matches{pattern.root()};
    for (std::string_view name : pattern.names()) {
        auto fits = [&](const std::string& entry) { return entry.starts_with(name.substr(0, name.size() - 1)); };
        std::vector<Path> longer;
        for (const Path& match : matches)
            std::ranges::copy(name.ends_with('*') ? newestFirst(match, fits) : std::vector{match / name},
                              std::back_inserter(longer));
        matches = std::move(longer);
    }
    return matches;
}

Path installationPattern(const std::string& written) {
    size_t slash = written.find('/');
    if (slash == 0)
        return Path(written);
    std::string start = written[0] == '~' ? homeFolder().text() : environmentVariable(written.substr(1, slash - 1));
    return start.empty() ? Path() : Path(start + written.substr(slash));
}

bool namesLibraryOf(const SearchPaths& search, const std::string& name) {
    // Most names of a library folder are not worth a regular expression.
    return name.find(search.fileName.substr(0, 4)) <= 3 &&
           std::regex_match(name.substr(0, name.find('.')), std::regex("(lib)?" + search.fileName));
}

std::optional<Path> libraryIn(const SearchPaths& search, const Path& pattern) {
    auto isLibrary = [&](const std::string& name) { return isLibraryName(name) && namesLibraryOf(search, name); };
    for (const Path& folder : foldersMatching(pattern))
        if (std::vector<Path> files = newestFirst(folder, isLibrary); !files.empty())
            return files.front().normal();
    return std::nullopt;
}

std::optional<Path> libraryInInstallation(const SearchPaths& search, const Path& pattern) {
    for (const Path& root : foldersMatching(pattern)) {
        for (const std::string& folder : search.foldersInInstallation)
            if (auto file = libraryIn(search, root / folder))
                return file;
        if (auto file = libraryIn(search, root))
            return file;
    }
    return std::nullopt;
}

/// The package folders around the executable: of the checkout it was built in, or of the wheel that brought it.
std::vector<Path> ownPackageFolders(const Path& program) {
    Path above = program.parent().parent();
    std::vector<Path> folders;
    for (const char* layout : {".venv/lib/python*/site-packages", ".venv/Lib/site-packages",
                               "lib/python*/site-packages", "lib/python*/dist-packages", "Lib/site-packages"})
        folders.push_back(above / layout);
    for (const Path& folder : program.ancestors())
        if (folder.name() == "site-packages" || folder.name() == "dist-packages")
            folders.push_back(folder);
    return folders;
}

/// Asked once. The script imports nothing, and runs outside the working directory, which Python would search first.
const std::vector<Path>& pythonPackageFolders() {
    static const std::vector<Path> folders = [] {
        std::optional<std::string> printed;
        if (auto python = findProgram(onWindows ? "python" : "python3"))
            printed =
                captureOutput({python->native(), "-X", "utf8", "-c", "import sys; print(*sys.path, sep='\\n')"}, 5);
        std::vector<Path> found;
        std::istringstream lines(printed.value_or(""));
        for (std::string line; std::getline(lines, line);)
            found.emplace_back(line.substr(0, line.find('\r')));
        return found;
    }();
    return folders;
}

std::vector<Path> systemLibraryFolders() {
    std::vector<Path> folders = pathsInVariable(onWindows ? "PATH" : onMac ? "DYLD_LIBRARY_PATH" : "LD_LIBRARY_PATH");
    for (const char* folder : {"$CONDA_PREFIX/lib", "$CONDA_PREFIX/Library/bin", "/opt/homebrew/lib", "/usr/local/lib",
                               "/usr/lib64", "/usr/lib", "/usr/lib/x86_64-*", "/usr/lib/aarch64-*"})
        folders.push_back(installationPattern(folder));
    return folders;
}

} // namespace

bool isBuiltIn(const std::string& solver) {
    return !searchPathsOf(solver);
}

std::optional<SolverLibrary> findSolverLibrary(const std::string& solver, const Path& program) {
    const SearchPaths* search = searchPathsOf(solver);
    if (!search)
        return std::nullopt;
    if (std::string chosen = environmentVariable(search->ownVariable); !chosen.empty()) {
        if (chosen == "off")
            return std::nullopt;
        Path path = Path::current() / chosen;
        return SolverLibrary{libraryInInstallation(*search, path).value_or(path).native(), search->ownVariable};
    }
    for (const std::string& name : search->vendorVariables)
        for (const Path& root : pathsInVariable(name))
            if (auto file = libraryInInstallation(*search, root))
                return SolverLibrary{file->native(), name};
    // A vendor's installation comes before its pip package, whose licence is the small one.
    for (const std::string& root : search->installations)
        if (auto file = libraryInInstallation(*search, installationPattern(root)))
            return SolverLibrary{file->native(), "install folder"};

    if (auto file = libraryIn(*search, program.parent().parent() / "lib/gbomlc"))
        return SolverLibrary{file->native(), "bundled with gbomlc"};
    auto inPackages = [&](const std::vector<Path>& folders) -> std::optional<Path> {
        for (const Path& folder : folders)
            for (const std::string& inside : search->foldersInPackages)
                if (auto file = libraryIn(*search, folder / inside))
                    return file;
        return std::nullopt;
    };
    if (auto file = inPackages(ownPackageFolders(program)))
        return SolverLibrary{file->native(), "pip package beside gbomlc"};
    if (auto file = inPackages(pythonPackageFolders()))
        return SolverLibrary{file->native(), "pip package of python3"};
    for (const Path& folder : systemLibraryFolders())
        if (auto file = libraryIn(*search, folder))
            return SolverLibrary{file->native(), "library folder"};
    return std::nullopt;
}

std::optional<std::string> solverOfLibrary(const std::string& path) {
    std::string name(Path(path).name());
    for (const SearchPaths& search : allSearchPaths())
        if (name.starts_with("lib" + search.solver) || namesLibraryOf(search, name))
            return search.solver;
    return std::nullopt;
}

std::string installationAdvice(const std::string& solver) {
    const SearchPaths* search = searchPathsOf(solver);
    if (!search)
        return {};
    if (environmentVariable(search->ownVariable) == "off")
        return fmt::format("unset {}, which turns it off", search->ownVariable);
    return fmt::format("run `python3 -m pip install {}`, or set {} to its library or install folder", search->package,
                       search->ownVariable);
}

SolverDescription describeSolver(const std::string& solver, const Path& program, const std::string& library) {
    SolverDescription description{.name = solver};
    description.library = library.empty() ? findSolverLibrary(solver, program)
                                          : SolverLibrary{(Path::current() / library).native(), "command line"};
    if (!description.library && !isBuiltIn(solver))
        return description;
    Worker worker(program, {});
    worker.startDescribe({solver, description.library ? description.library->path : ""});
    // A licence server that does not answer must not hang the listing.
    if (!waitForInput(std::array{worker.messages()}, 20)[0]) {
        description.problem = "it did not start within 20 s";
    } else if (std::optional<Reply> reply = worker.readMessage().reply) {
        description.usable = reply->failure == Failure::None;
        (description.usable ? description.version : description.problem) = reply->text;
    }
    return description;
}

} // namespace gboml
