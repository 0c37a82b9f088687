// Analyses, formats and expands a text, and checks that reaching it by an edit changes nothing.

#include "compiler/expand/compiled.h"
#include "compiler/sema/analyzer.h"
#include "compiler/syntax/formatter.h"
#include "tests/fuzz/require.h"

using namespace gboml;

namespace {

/// A main file and a library that it can import as "lib", both in a folder that does not exist.
struct Bench {
    ModelPtr analyse(const std::string& text) {
        size_t split = text.find('\f');
        for (const auto& [file, part] :
             {std::pair(main, text.substr(0, split)), std::pair(library, text.substr(split + 1))})
            files.setBuffer(file, std::make_shared<SourceText>(file, files.pathOf(file), part));
        return analyzer.analyse(main, {.lenient = text.size() % 2 == 0, .limits = limits});
    }

    static constexpr Limits limits{20'000, 50'000, 200};
    Files files;
    Sources sources{files};
    Analyzer analyzer{sources};
    FileId main = files.idOfUnsaved(Path("/nonexistent/main"), Path("/nonexistent"));
    FileId library = files.idOfUnsaved(Path("/nonexistent/lib"), Path("/nonexistent"));
};

std::string listOf(const Model& model) {
    std::string list;
    for (const Diagnostic& diagnostic : model.diagnostics) {
        require(diagnostic.location.span.end <= diagnostic.location.source->text.size(), "ranges lie in the file");
        if (diagnostic.code == Code::WorkLimit)
            return "";
        list += std::to_string(diagnostic.location.span.begin) + diagnostic.fullMessage();
    }
    return list;
}

/// Paths are kept from leading anywhere.
bool staysInside(std::string_view text) {
    Scanner scanner(text);
    for (Token token = scanner.next(); token.kind != TokenKind::End; token = scanner.next())
        if (token.kind == TokenKind::String && token.text.find_first_of("/\\.") != std::string_view::npos)
            return false;
    return true;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
    std::string text = decodeText({data, size}).text, earlier = text;
    earlier.erase(text.size() / 3, text.size() % 11);
    if (!staysInside(text) || !staysInside(earlier))
        return -1;
    Bench fresh, edited;
    ModelPtr model = fresh.analyse(text);
    edited.analyse(earlier);
    require(listOf(*model) == listOf(*edited.analyse(text)), "an edit gives what a fresh analysis gives");
    if (auto formatted = format(*model->main)) {
        ParsedPtr again = FileParser().parse(std::make_shared<SourceText>(FileId{}, Path(), *formatted));
        require(format(*again) == formatted, "formatting is idempotent");
    }
    try {
        if (model->valid()) {
            Compiled compiled = expand(model, {Bench::limits, 1});
            for (int32_t column : compiled.matrix.column)
                require(static_cast<size_t>(column) < compiled.matrix.columns(), "entries lie in the matrix");
        }
    } catch (const ExpansionError&) {
        return 0;
    }
    return 0;
}
