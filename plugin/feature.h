/* What the features share, behind the wo_feature_ calls of wordorder.h. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"
#include "plugin/matrix_table.h"

typedef struct wo_feature_type {
    const char *name;
    bool takes_matrices; /* whether path= and unaligned= are options */
    /* Refuses a model of a kind that the feature cannot use. */
    wo_status (*check_model)(const wo_model *model, wo_error *error);
    /* Prepares the context for a sentence: it sets the size of a state, and the fields that this
     * type of feature reads. */
    wo_status (*begin)(const wo_feature *feature, wo_context *context, const wo_sentence *sentence,
                       wo_error *error);
    /* Sets the phrase's score and its future cost estimate. `visits` lists the `count` source
     * positions that the phrase visits, in target order. */
    void (*score_phrase)(const wo_context *context, const int32_t *visits, size_t count,
                         wo_phrase *phrase);
    /* Returns the score of adding the phrase to a hypothesis in `state`, and writes the new state
     * to `next`, which may be the same memory. */
    float (*extend)(const wo_context *context, const void *state, const wo_phrase *phrase,
                    void *next);
} wo_feature_type;

extern const wo_feature_type wo_structure_feature, wo_preorder_feature;

/* Where an annotation is among a token's factors. */
enum { WO_WORD_FACTOR, WO_TAG_FACTOR, WO_TREE_FACTOR, WO_FACTOR_ROLES };

struct wo_feature {
    const wo_feature_type *type;
    const char *name;
    wo_model *model;     /* or else `matrices` */
    wo_monitor *monitor; /* of the model */
    wo_matrix_table matrices;
    bool skip_unaligned;
    int32_t factors[WO_FACTOR_ROLES]; /* each from 0, or -1 if the feature does not read it */
    wo_arena arena;
};

/* As wo_feature_open, for a host whose paths may hold spaces: it ends each item with NUL. */
wo_status wo_feature_open_items(wo_text items, wo_feature **feature, wo_error *error);

/* As wo_feature_begin, for a host that keeps annotations apart from the words. */
wo_status wo_feature_begin_sentence(const wo_feature *feature, const wo_sentence *sentence,
                                    wo_context **context, wo_error *error);

struct wo_context {
    const wo_feature_type *type;
    size_t length, state_size;
    bool skip_unaligned;
    const float *matrix;   /* ReorderingStructure */
    const int32_t *places; /* Preorder: each word's place in the model's order */
    wo_arena arena;
};
