#include "compiler/source/source_text.h"

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace gboml {

namespace {

using Pieces = std::vector<std::string>;

/// Characters of every width, and the parts of every line end.
Pieces anyPieces(const Pieces& alphabet = {"a", " ", "\r", "\n", "é", "€", "😀"}) {
    return *rc::gen::container<Pieces>(rc::gen::elementOf(alphabet));
}

std::string joined(const Pieces& pieces, size_t count = SIZE_MAX) {
    std::string text;
    for (size_t i = 0; i < std::min(count, pieces.size()); i++)
        text += pieces[i];
    return text;
}

SourceText sourceOf(const std::string& text) {
    return {FileId{}, Path("text"), text};
}

TEST(LineIndex, CountsLinesAndColumnsAsEditorsDo) {
    EXPECT_TRUE(rc::check([] {
        Pieces pieces = anyPieces();
        SourceText source = sourceOf(joined(pieces));
        for (ColumnUnit unit : {ColumnUnit::Bytes, ColumnUnit::Utf16, ColumnUnit::Characters}) {
            Position expected;
            uint32_t offset = 0;
            for (size_t i = 0; i < pieces.size(); offset += pieces[i++].size()) {
                RC_ASSERT(source.positionOf(offset, unit).line == expected.line);
                RC_ASSERT(source.positionOf(offset, unit).column == expected.column);
                if (pieces[i] != "\n" || i == 0 || pieces[i - 1] != "\r")
                    RC_ASSERT(source.offsetOf(expected, unit) == offset);
                if (pieces[i] == "\n" || (pieces[i] == "\r" && (i + 1 == pieces.size() || pieces[i + 1] != "\n")))
                    expected = {expected.line + 1, 0};
                else if (unit == ColumnUnit::Bytes)
                    expected.column += pieces[i].size();
                else
                    expected.column += unit == ColumnUnit::Utf16 && pieces[i].size() == 4 ? 2 : 1;
            }
        }
    }));
}

TEST(LineIndex, IsTheSameAfterAnEditAsWhenBuiltAnew) {
    EXPECT_TRUE(rc::check([] {
        Pieces pieces = anyPieces();
        size_t first = *rc::gen::inRange<size_t>(0, pieces.size() + 1);
        size_t last = *rc::gen::inRange(first, pieces.size() + 1);
        Span span{static_cast<uint32_t>(joined(pieces, first).size()),
                  static_cast<uint32_t>(joined(pieces, last).size())};
        std::string text = joined(pieces), replacement = joined(anyPieces());
        SourcePtr edited = sourceOf(text).edited(span, replacement);
        SourceText fresh = sourceOf(text.replace(span.begin, span.end - span.begin, replacement));
        RC_ASSERT(edited->text == fresh.text);
        RC_ASSERT(edited->lineCount() == fresh.lineCount());
        for (uint32_t line = 0; line < fresh.lineCount(); line++)
            RC_ASSERT(edited->lineSpan(line) == fresh.lineSpan(line));
    }));
}

TEST(Encodings, GiveBackTheTextThatWasWritten) {
    EXPECT_TRUE(rc::check([] {
        std::string text = joined(anyPieces());
        for (Encoding encoding : {Encoding::Utf8, Encoding::Utf8WithMark, Encoding::Utf16Little, Encoding::Utf16Big}) {
            DecodedText decoded = decodeText(encodeText(text, encoding));
            RC_ASSERT(decoded.text == text);
            RC_ASSERT(decoded.encoding == encoding);
        }
        std::string western = "€ " + joined(anyPieces({"a", "\n", "é", "€", "œ", "°"}));
        RC_ASSERT(decodeText(encodeText(western, Encoding::Windows1252)).text == western);
    }));
}

TEST(Encodings, GiveBackTheBytesThatWereRead) {
    EXPECT_TRUE(rc::check([](const std::string& tail) {
        std::string bytes = "#" + tail;
        DecodedText decoded = decodeText(bytes);
        RC_ASSERT(decoded.fault.empty() == (bytes.find('\0') == std::string::npos));
        if (decoded.fault.empty())
            RC_ASSERT(encodeText(decoded.text, decoded.encoding) == bytes);
    }));
}

} // namespace

} // namespace gboml
