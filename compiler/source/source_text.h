#pragma once

#include "compiler/platform/path.h"
#include "compiler/source/encoding.h"

#include <memory>
#include <string>
#include <vector>

namespace gboml {

enum class FileId : uint32_t {};

/// Byte offsets, the end excluded.
struct Span {
    uint32_t begin = 0;
    uint32_t end = 0;

    /// A cursor just behind the span touches it too.
    bool touches(uint32_t offset) const { return begin <= offset && offset <= end; }
    bool empty() const { return begin == end; }
    Span shifted(uint32_t by) const { return {begin + by, end + by}; }
    std::string_view in(std::string_view text) const { return text.substr(begin, end - begin); }
    auto operator<=>(const Span&) const = default;
};

enum class ColumnUnit : uint8_t { Bytes, Utf16, Characters };

/// How many columns a text takes.
uint32_t widthOf(std::string_view text, ColumnUnit unit);

/// Both count from zero.
struct Position {
    uint32_t line = 0;
    uint32_t column = 0;
};

/// One version of a file. Lines end in LF, CRLF or a lone CR.
class SourceText {
public:
    SourceText(FileId file, Path path, std::string text, Encoding encoding = Encoding::Utf8);

    /// The next version, at a cost that is little more than a copy.
    std::shared_ptr<const SourceText> edited(Span span, std::string_view replacement) const;

    Position positionOf(uint32_t offset, ColumnUnit unit = ColumnUnit::Characters) const;
    /// A position past the end of its line, or of the file, means that end.
    uint32_t offsetOf(Position position, ColumnUnit unit) const;
    uint32_t lineOf(uint32_t offset) const;
    /// Without its line end.
    Span lineSpan(uint32_t line) const;
    uint32_t lineCount() const { return static_cast<uint32_t>(lineStarts.size()); }

    FileId file;
    Path path;
    std::string text;
    Encoding encoding;

private:
    /// Appends the line starts that lie in (from, to].
    void findLines(size_t from, size_t to);

    std::vector<uint32_t> lineStarts;
};

using SourcePtr = std::shared_ptr<const SourceText>;

struct Location {
    SourcePtr source;
    Span span;

    /// Counts from one.
    uint32_t line() const { return source->lineOf(span.begin) + 1; }
    /// `main.txt:12`
    std::string brief() const;
};

/// How many bytes two texts share at their start and, without overlap, at their end.
std::pair<size_t, size_t> commonEnds(std::string_view a, std::string_view b);

} // namespace gboml
