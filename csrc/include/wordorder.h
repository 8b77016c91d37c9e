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
#define WO_ABI_VERSION 2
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
/* The column of a treebank to take a sentence's tags from: "upos" or "xpos". NULL means that the
 * model does not say; give it XPOS then, or UPOS where there is none. Words need no preparation,
 * since a model of lowercased text folds their case itself. */
const char *wo_model_tag_column(const wo_model *model);

/* A monitor notices input that is unlike a model's training text. Threads may share one, and the
 * model must outlive it. wo_monitor_new returns NULL when memory runs out. */
typedef struct wo_monitor wo_monitor;
wo_monitor *wo_monitor_new(const wo_model *model);
void wo_monitor_free(wo_monitor *monitor);
void wo_monitor_add(wo_monitor *monitor, const wo_sentence *sentence);
/* A new warning about the sentences so far, or NULL. Ask after adding, until it gives NULL. Each
 * kind of warning is given once, and lasts as long as the monitor. */
const char *wo_monitor_warning(wo_monitor *monitor);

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
/* Begins a sentence of `length` words for ReorderingStructure from the caller's own scores, with no
 * feature and no file. The matrix is laid out as wo_edge_matrix gives it, and is copied. A nonzero
 * `skip_unaligned` stands for `unaligned=skip`. */
wo_status wo_feature_begin_matrix(const float *matrix, size_t length, int skip_unaligned,
                                  wo_context **context, wo_error *error);
void wo_feature_end(wo_context *context);
/* As wo_monitor_warning, about the sentences that have been begun with the feature's model. */
const char *wo_feature_warning(const wo_feature *feature);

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

/* ---- Lattices of rules with flexible non-terminals ---- */

/* The most flexible non-terminals in a rule, and the most symbols of all kinds. */
#define WO_MAX_FLEXIBLE 64
#define WO_MAX_SYMBOLS 128

typedef struct wo_lattice wo_lattice;

typedef enum wo_symbol_kind { WO_TERMINAL, WO_FIXED, WO_FLEXIBLE } wo_symbol_kind;

/* Part of a rule's target side. A terminal has a target word and its tag; a non-terminal has those
 * of its source phrase's head. `tag` may be NULL. */
typedef struct wo_symbol {
    wo_symbol_kind kind;
    const char *word, *tag;
    int32_t head;         /* the symbol that it depends on, from 0; -1 for the root */
    int32_t prefers_left; /* if flexible: whether its translation would rather precede its head */
} wo_symbol;

/* One flexible non-terminal must come before another. Both are indexes of symbols. */
typedef struct wo_precedence {
    int32_t before, after;
} wo_precedence;

/* An edge's features, each from 0 to 1. Here i is the type of the insertion position, f the head of
 * the floating child, and e the target-side head. */
enum {
    WO_UNAMBIGUOUS,    /* 1 for a non-terminal that has one position; the rest are then 1 */
    WO_PREFERENCE,     /* 1 on the preferred side of the head, and else 0 */
    WO_WORDS_GIVEN_FE, /* P(i | f, e), P(i | f) and P(i | e) over words */
    WO_WORDS_GIVEN_F,
    WO_WORDS_GIVEN_E,
    WO_TAGS_GIVEN_FE, /* the same over tags */
    WO_TAGS_GIVEN_F,
    WO_TAGS_GIVEN_E,
    WO_RELATIVE_POSITION,
    WO_EDGE_FEATURES
};

/* A terminal's edge is not WO_UNAMBIGUOUS, and its other features are 1. */
typedef struct wo_lattice_edge {
    uint32_t from, to, symbol;
    float features[WO_EDGE_FEATURES];
} wo_lattice_edge;

/* Encodes every order of a rule. Its terminals and fixed non-terminals are in target order, and
 * form a projective tree; flexible ones may stand anywhere in the array. The features come from a
 * flex model. With NULL for `model`, every event is unseen. */
wo_status wo_lattice_new(const wo_model *model, const wo_symbol *symbols, size_t symbol_count,
                         const wo_precedence *constraints, size_t constraint_count,
                         wo_lattice **lattice, wo_error *error);
void wo_lattice_free(wo_lattice *lattice);

/* Paths run from vertex 0 to the last, and each is one order. */
size_t wo_lattice_vertex_count(const wo_lattice *lattice);
/* Sorted by `from`, which is always below `to`. They last as long as the lattice. */
const wo_lattice_edge *wo_lattice_edges(const wo_lattice *lattice, size_t *count);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
