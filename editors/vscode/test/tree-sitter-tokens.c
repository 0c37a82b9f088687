/* Prints `first-byte end-byte capture` for what the highlight query, the first argument, finds in standard input. */

#include <stdio.h>
#include <string.h>
#include <tree_sitter/api.h>

const TSLanguage* tree_sitter_gboml(void);

static char text[1 << 22];

int main(int count, char** arguments) {
    uint32_t offset = 0;
    TSQueryError error;
    TSQuery* query = count == 2 ? ts_query_new(tree_sitter_gboml(), arguments[1], strlen(arguments[1]), &offset, &error) : NULL;
    TSParser* parser = ts_parser_new();
    if (!query || !ts_parser_set_language(parser, tree_sitter_gboml()))
        return 2;
    size_t size = fread(text, 1, sizeof text, stdin);
    TSNode root = ts_tree_root_node(ts_parser_parse_string(parser, NULL, text, size));
    if (ts_node_has_error(root))
        return 1;

    TSQueryCursor* cursor = ts_query_cursor_new();
    ts_query_cursor_exec(cursor, query, root);
    TSQueryMatch match;
    while (ts_query_cursor_next_match(cursor, &match)) {
        for (int i = 0; i < match.capture_count; ++i) {
            uint32_t length = 0;
            const char* name = ts_query_capture_name_for_id(query, match.captures[i].index, &length);
            TSNode node = match.captures[i].node;
            printf("%u %u %.*s\n", ts_node_start_byte(node), ts_node_end_byte(node), (int)length, name);
        }
    }
    return 0;
}
