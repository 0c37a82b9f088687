#ifndef TREE_SITTER_GBOML_H_
#define TREE_SITTER_GBOML_H_

typedef struct TSLanguage TSLanguage;

#ifdef __cplusplus
extern "C" {
#endif

const TSLanguage* tree_sitter_gboml(void);

#ifdef __cplusplus
}
#endif

#endif
