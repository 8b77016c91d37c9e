/* The tree-to-tree decoder, as its callers see it. */
#pragma once

#include "lm/lm.h"

/* These index the features of the log-linear model, which docs/methods/flex.md defines.
 * Probabilities enter as natural logarithms. */
enum {
    WO_FLEX_LM_FEATURE,
    WO_FLEX_WORD_PENALTY_FEATURE, /* -1 for each word, as in Moses */
    WO_FLEX_RULES_FEATURE,
    WO_FLEX_TRANSLATION_FEATURE, /* the four of WO_FLEX_RULE_SCORES */
    WO_FLEX_RARITY_FEATURE = 7,  /* e^(1 - count) */
    WO_FLEX_UNKNOWN_FEATURE,
    WO_FLEX_UNLINKED_SOURCE_FEATURE,
    WO_FLEX_UNLINKED_TARGET_FEATURE,
    WO_FLEX_WRAPPERS_FEATURE,
    WO_FLEX_SELECTION_FEATURE,
    WO_FLEX_RULE_ORDER_FEATURE,
    WO_FLEX_FLOATING_FEATURE, /* those that are inserted */
    WO_FLEX_EDGE_FEATURE,     /* those of WO_EDGE_FEATURES */
    WO_FLEX_SIBLING_ORDER_FEATURE = 24,
    WO_FLEX_FEATURES
};

typedef struct wo_flex_settings {
    float weights[WO_FLEX_FEATURES];
    size_t beam;       /* hypotheses popped for each stack */
    size_t rule_limit; /* rules tried for each word and form */
    float margin;      /* how far below the best a hypothesis may score */
    bool glue;         /* whether floating children go rightmost, in source order */
} wo_flex_settings;

/* A decoder never changes once it is made, so threads may share it. */
typedef struct wo_flex_decoder wo_flex_decoder;

/* Makes a decoder that uses `lm`, or the model's own language model if `lm` is NULL. The model and
 * the language model must outlive the decoder. */
wo_status wo_flex_decoder_new(const wo_model *model, const wo_lm *lm,
                              const wo_flex_settings *settings, wo_flex_decoder **decoder,
                              wo_error *error);
void wo_flex_decoder_free(wo_flex_decoder *decoder);

/* One thread's memory for one sentence at a time. The decoder must outlive it. */
typedef struct wo_flex_workspace wo_flex_workspace;

/* Returns NULL when memory runs out. */
wo_flex_workspace *wo_flex_workspace_new(const wo_flex_decoder *decoder);
void wo_flex_workspace_free(wo_flex_workspace *workspace);

/* Counts of the rules that have matched in a workspace so far, and of their flexible and fixed
 * non-terminals. The paper's Table 3 reports these. */
typedef struct wo_flex_match_counts {
    size_t rules, rules_with_flexible, flexible, fixed;
} wo_flex_match_counts;

wo_flex_match_counts wo_flex_workspace_counts(const wo_flex_workspace *workspace);

/* A rule's target side with its floating children, as wo_lattice_new takes it. */
typedef struct wo_flex_used_rule {
    const wo_symbol *symbols;
    size_t symbol_count;
} wo_flex_used_rule;

typedef struct wo_flex_translation {
    wo_sentence sentence;
    float score;
    const float *features;
    /* The rules are listed from the top down. This is NULL unless `with_rules` was set. */
    const wo_flex_used_rule *rules;
    size_t rule_count;
} wo_flex_translation;

/* Translates a sentence. Sets `translations` to between one and `nbest` distinct translations, best
 * first, and `count` to their number. They are valid until the workspace is next used. */
wo_status wo_flex_translate(wo_flex_workspace *workspace, const wo_sentence *sentence, size_t nbest,
                            bool with_rules, const wo_flex_translation **translations,
                            size_t *count, wo_error *error);
