#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gboml {

/// The shortest text that reads back as the same double; with `asFloat`, a whole one ends in `.0`.
void appendNumber(std::string& out, double value, bool asFloat = false);

/// Writes JSON as it goes, for documents too large or too frequent to build as a tree first.
class JsonWriter {
public:
    /// With a `sink`, text is handed over in pieces; otherwise it gathers in `text`.
    explicit JsonWriter(bool indented = false, std::function<void(std::string_view)> sink = {})
        : indented(indented), sink(std::move(sink)) {}

    JsonWriter& beginObject() { return open('{'); }
    JsonWriter& endObject() { return close('}'); }
    JsonWriter& beginArray() { return open('['); }
    JsonWriter& endArray() { return close(']'); }
    JsonWriter& key(std::string_view name);

    JsonWriter& value(std::string_view string);
    JsonWriter& value(const char* string) { return value(std::string_view(string)); }
    JsonWriter& value(bool truth) { return raw(truth ? "true" : "false"); }
    /// NaN becomes null, and an infinity a number that overflows.
    JsonWriter& value(double number, bool asFloat = false);
    JsonWriter& value(std::optional<double> number) { return number ? value(*number) : raw("null"); }
    template <std::integral T>
    JsonWriter& value(T number) {
        return raw(std::to_string(number));
    }
    JsonWriter& raw(std::string_view json);

    template <class T>
    JsonWriter& member(std::string_view name, const T& content) {
        return key(name).value(content);
    }

    /// Hands what is left to the sink.
    void finish();

    std::string text;

private:
    JsonWriter& open(char bracket);
    JsonWriter& close(char bracket);
    void separate(bool onNewLine);
    void newLine();

    struct Level {
        bool filled = false;
        bool tall = false; ///< Its parts stand on lines of their own.
    };

    bool indented;
    std::function<void(std::string_view)> sink;
    std::vector<Level> levels;
    bool afterKey = false;
};

} // namespace gboml
