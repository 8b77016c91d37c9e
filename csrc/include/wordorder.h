/* libwordorder: word reordering for machine translation.
 *
 * Strings are UTF-8. No call aborts, exits, prints or keeps global state. A call that can fail
 * returns a status and fills `error`, which may be NULL. Models and features are immutable and may
 * be shared by threads; a workspace or a context belongs to one thread at a time. */
#ifndef WORDORDER_H
#define WORDORDER_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* Rises when calls are added. None is ever changed or removed. */
#define WO_ABI_VERSION 1
/* The longest sentence that a model takes. */
#define WO_MAX_WORDS 1000

int wo_abi_version(void);

typedef enum wo_status {
    WO_OK = 0,
    WO_BAD_INPUT = 1,
    WO_IO_ERROR = 2,
    WO_NO_MEMORY = 3,
    WO_OVER_LIMIT = 4,
    WO_CANCELLED = 5
} wo_status;

typedef struct wo_error {
    char message[1024];
} wo_error;

/* Each array has `length` entries. All but `words` may be NULL. */
typedef struct wo_sentence {
    size_t length;
    const char *const *words;
    const char *const *tags;
    const char *const *classes;
    const char *const *relations;
    const int32_t *heads; /* as in CoNLL: from 1, and 0 for a root */
} wo_sentence;

/* A word link. Positions count from 0. */
typedef struct wo_link {
    int32_t source, target;
} wo_link;

/* ---- Models ---- */

typedef struct wo_model wo_model;
typedef struct wo_workspace wo_workspace;

enum { WO_TAGS = 1, WO_TREE = 2 };

wo_status wo_model_load(const char *path, wo_model **model, wo_error *error);
void wo_model_free(wo_model *model);
/* "btg", "dep", "edges", "flex" or "mstparser". */
const char *wo_model_kind(const wo_model *model);
/* What the model needs beside words: WO_TAGS, WO_TREE (heads and relations), both or neither. */
unsigned wo_model_needs(const wo_model *model);

/* Memory for one sentence at a time: results last until the workspace is next used.
 * Returns NULL when memory runs out. */
wo_workspace *wo_workspace_new(void);
void wo_workspace_free(wo_workspace *workspace);

typedef struct wo_order {
    const int32_t *positions; /* the source positions, from 0, in their new order */
    double score;
} wo_order;

/* From one to `nbest` distinct orders, best first. */
wo_status wo_preorder(const wo_model *model, wo_workspace *workspace, const wo_sentence *sentence,
                      size_t nbest, const wo_order **orders, size_t *count, wo_error *error);

/* For n words, n + 1 rows of n: matrix[i * n + j - 1] scores word j straight after word i, where
 * words count from 1 and row 0 is the root. */
wo_status wo_edge_matrix(const wo_model *model, wo_workspace *workspace,
                         const wo_sentence *sentence, const float **matrix, wo_error *error);

/* ---- Features for a phrase-based decoder ---- */

typedef struct wo_feature wo_feature;
typedef struct wo_context wo_context;

/* A translation option as a feature sees it. */
typedef struct wo_phrase {
    float score;         /* of the phrase's inside: add it once, when the phrase is looked up */
    float estimate;      /* of what wo_feature_extend will add: for future costs only */
    int32_t begin, end;  /* the source span, half open */
    int32_t first, last; /* the first and last source words visited */
} wo_phrase;

/* Opens a `ReorderingStructure ...` or `Preorder ...` line of moses.ini. Each gives one score. */
wo_status wo_feature_open(const char *line, wo_feature **feature, wo_error *error);
void wo_feature_close(wo_feature *feature);

/* Begins a sentence, given as the decoder reads it: tokens `word|tag|class|head:relation`, of
 * which the later factors may be left out. */
wo_status wo_feature_begin(const wo_feature *feature, const char *const *tokens, size_t length,
                           wo_context **context, wo_error *error);
void wo_feature_end(wo_context *context);

/* The bytes in each hypothesis state of this sentence: a multiple of 8, with no alignment needed.
 * The empty hypothesis is all zeros. Hypotheses with equal bytes may recombine. */
size_t wo_feature_state_size(const wo_context *context);

/* Scores an option for the source span [begin, end). Links count from the phrase's start. */
wo_status wo_feature_phrase(const wo_context *context, size_t begin, size_t end,
                            const wo_link *links, size_t link_count, wo_phrase *phrase,
                            wo_error *error);

/* Writes the state after `phrase` to `next`, which may be `state`, and returns the score of
 * joining the phrase on. That leaves out phrase->score. */
float wo_feature_extend(const wo_context *context, const void *state, const wo_phrase *phrase,
                        void *next);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
