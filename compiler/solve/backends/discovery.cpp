#include "compiler/solve/backends/discovery.h"

#include "compiler/platform/library.h"
#include "compiler/solve/process/worker.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fmt/core.h>
#include <regex>
#include <sstream>

namespace gboml {

using namespace solving;

namespace {

namespace fs = std::filesystem;

/// Where one solver's library may be. A `*` ends a folder name and stands for any rest of it.
struct SearchPaths {
    std::string solver;
    std::string fileName; ///< A regular expression for the name up to its extension.
    std::string ownVariable;
    std::vector<std::string> vendorVariables;
    std::vector<std::string> foldersInInstallation;
    std::vector<std::string> installations;
    std::string package;
    std::string folderInPackage;
};

const std::array<SearchPaths, 3>& allSearchPaths() {
    static const std::array<SearchPaths, 3> all{{
        {"highs",
         "libhighs",
         "GBOMLC_HIGHS",
         {"HIGHS_HOME"},
         {"lib", "lib64"},
         {"/opt/highs*"},
         "highsbox",
         "highs_dist/lib*"},
        {"gurobi",
         "libgurobi[0-9]+",
         "GBOMLC_GUROBI",
         {"GUROBI_HOME"},
         {"lib", "linux64/lib", "armlinux64/lib"},
         {"/opt/gurobi*", "/usr/local/gurobi*", "~/gurobi*"},
         "gurobipy",
         ".libs"},
        {"cplex",
         "libcplex[0-9]+",
         "GBOMLC_CPLEX",
         {"CPLEX_STUDIO_BINARIES", "CPLEX_STUDIO_DIR", "CPLEX_HOME"},
         {"bin/*", "cplex/bin/*"},
         {"/opt/ibm/ILOG/CPLEX_Studio*", "~/ibm/ILOG/CPLEX_Studio*", "~/CPLEX_Studio*"},
         "cplex",
         "_internal"},
    }};
    return all;
}

const SearchPaths* searchPathsOf(const std::string& solver) {
    auto found = std::ranges::find(allSearchPaths(), solver, &SearchPaths::solver);
    return found == allSearchPaths().end() ? nullptr : &*found;
}

std::string variable(const std::string& name) {
    const char* value = std::getenv(name.c_str());
    return value ? value : "";
}

/// The entries of a folder, later versions first: a longer name has a longer number in it.
std::vector<fs::path> newestFirst(const fs::path& folder, const std::string& prefix) {
    std::vector<fs::path> entries;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error))
        if (entry->path().filename().string().starts_with(prefix))
            entries.push_back(entry->path());
    std::ranges::sort(entries, std::greater(),
                      [](const fs::path& path) { return std::pair(path.native().size(), path.native()); });
    return entries;
}

std::vector<fs::path> expand(const fs::path& pattern) {
    std::vector<fs::path> matches{{}};
    for (const fs::path& part : pattern) {
        std::string name = part.string();
        std::vector<fs::path> longer;
        for (const fs::path& match : matches) {
            if (name.ends_with('*'))
                std::ranges::copy(newestFirst(match, name.substr(0, name.size() - 1)), std::back_inserter(longer));
            else
                longer.push_back(name == "~" ? fs::path(variable("HOME")) : match / part);
        }
        matches = std::move(longer);
    }
    return matches;
}

bool isLibraryOf(const SearchPaths& search, const fs::path& path) {
    std::string name = path.filename().string();
    return isLibraryName(name) && std::regex_match(name.substr(0, name.find('.')), std::regex(search.fileName));
}

std::optional<fs::path> libraryIn(const SearchPaths& search, const fs::path& pattern) {
    for (const fs::path& folder : expand(pattern))
        if (folder.is_absolute())
            for (const fs::path& file : newestFirst(folder, "lib" + search.solver))
                if (isLibraryOf(search, file))
                    return file.lexically_normal();
    return std::nullopt;
}

std::optional<fs::path> libraryInInstallation(const SearchPaths& search, const fs::path& root) {
    for (const std::string& folder : search.foldersInInstallation)
        if (auto file = libraryIn(search, root / folder))
            return file;
    return libraryIn(search, root);
}

std::vector<std::string> split(const std::string& text, char separator) {
    std::vector<std::string> parts;
    std::istringstream stream(text);
    for (std::string part; std::getline(stream, part, separator);)
        parts.push_back(part);
    return parts;
}

/// The package folders around this executable: of the checkout it was built in, or of the wheel that brought it.
std::vector<fs::path> ownPackageFolders(const fs::path& program) {
    fs::path above = program.parent_path().parent_path();
    std::vector<fs::path> folders{above / ".venv/lib/python*/site-packages", above / "lib/python*/site-packages",
                                  above / "lib/python*/dist-packages"};
    for (fs::path folder = program; folder.has_relative_path(); folder = folder.parent_path())
        if (folder.filename() == "site-packages" || folder.filename() == "dist-packages")
            folders.push_back(folder);
    return folders;
}

/// Asked once. The script imports nothing, and runs outside the working directory, which Python would search first.
const std::vector<std::string>& pythonPackageFolders() {
    static const std::vector<std::string> folders = [] {
        std::optional<std::string> printed;
        if (auto python = findProgram("python3"))
            printed = captureOutput({python->native(), "-c", "import sys; print(*sys.path, sep='\\n')"}, 5);
        return split(printed.value_or(""), '\n');
    }();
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
    if (std::string chosen = variable(search->ownVariable); !chosen.empty()) {
        if (chosen == "off")
            return std::nullopt;
        fs::path path = fs::absolute(chosen);
        return SolverLibrary{libraryInInstallation(*search, path).value_or(path), search->ownVariable};
    }
    for (const std::string& name : search->vendorVariables)
        if (auto file = libraryInInstallation(*search, variable(name)))
            return SolverLibrary{*file, name};
    // A vendor's installation comes before its pip package, whose licence is the small one.
    for (const std::string& root : search->installations)
        if (auto file = libraryInInstallation(*search, root))
            return SolverLibrary{*file, "install folder"};

    if (auto file = libraryIn(*search, fs::path(program.text()).parent_path().parent_path() / "lib/gbomlc"))
        return SolverLibrary{*file, "bundled with gbomlc"};
    fs::path inPackage = fs::path(search->package) / search->folderInPackage;
    for (const fs::path& folder : ownPackageFolders(program.text()))
        if (auto file = libraryIn(*search, folder / inPackage))
            return SolverLibrary{*file, "pip package beside gbomlc"};
    for (const std::string& folder : pythonPackageFolders())
        if (auto file = libraryIn(*search, folder / inPackage))
            return SolverLibrary{*file, "pip package of python3"};

    std::string systemFolders =
        fmt::format("{}:{}/lib:/usr/local/lib:/usr/lib64:/usr/lib:/usr/lib/x86_64-*:/usr/lib/aarch64-*",
                    variable("LD_LIBRARY_PATH"), variable("CONDA_PREFIX"));
    for (const std::string& folder : split(systemFolders, ':'))
        if (auto file = libraryIn(*search, folder))
            return SolverLibrary{*file, "library folder"};
    return std::nullopt;
}

std::optional<std::string> solverOfLibrary(const std::string& path) {
    for (const SearchPaths& search : allSearchPaths())
        if (fs::path(path).filename().string().starts_with("lib" + search.solver))
            return search.solver;
    return std::nullopt;
}

std::string installationAdvice(const std::string& solver) {
    const SearchPaths* search = searchPathsOf(solver);
    if (!search)
        return {};
    if (variable(search->ownVariable) == "off")
        return fmt::format("unset {}, which turns it off", search->ownVariable);
    return fmt::format("run `python3 -m pip install {}`, or set {} to its library or install folder", search->package,
                       search->ownVariable);
}

SolverDescription describeSolver(const std::string& solver, const Path& program, const std::string& library) {
    SolverDescription description{.name = solver};
    description.library =
        library.empty() ? findSolverLibrary(solver, program) : SolverLibrary{fs::absolute(library), "command line"};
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
