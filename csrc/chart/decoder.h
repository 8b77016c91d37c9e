/* The tree-to-tree decoder, as its callers see it. */
#pragma once

#include "lm/lm.h"

/* The log-linear model. Probabilities enter as natural logarithms. */
enum {
    WO_F_LM,
    WO_F_WORD_PENALTY, /* -1 for each word, as in Moses */
    WO_F_RULES,
    WO_F_TRANSLATION, /* the four of WO_RULE_SCORES */
    WO_F_RARITY = 7,  /* e^(1 - count) */
    WO_F_UNKNOWN,
    WO_F_UNLINKED_SOURCE,
    WO_F_UNLINKED_TARGET,
    WO_F_WRAPPERS,
    WO_F_SELECTION,
    WO_F_RULE_ORDER,
    WO_F_FLOATING, /* those that are inserted */
    WO_F_EDGE,     /* those of WO_EDGE_FEATURES */
    WO_F_SIBLING_ORDER = 24,
    WO_FLEX_FEATURES
};

typedef struct wo_flex_settings {
    float weights[WO_FLEX_FEATURES];
    size_t beam;       /* hypotheses popped for each stack */
    size_t rule_limit; /* rules tried for each word and form */
    float margin;      /* how far below the best a hypothesis may score */
    bool glue;
} wo_flex_settings;

/* Immutable, and shared by threads. */
typedef struct wo_flex_decoder wo_flex_decoder;

/* `lm` is NULL for the model's own. Both must outlive the decoder. */
wo_status wo_flex_decoder_new(const wo_model *model, const wo_lm *lm,
                              const wo_flex_settings *settings, wo_flex_decoder **decoder,
                              wo_error *error);
void wo_flex_decoder_free(wo_flex_decoder *decoder);

/* One thread's memory for one sentence at a time. The decoder must outlive it. */
typedef struct wo_chart wo_chart;

/* NULL when memory runs out. */
wo_chart *wo_chart_new(const wo_flex_decoder *decoder);
void wo_chart_free(wo_chart *chart);

/* Of the rules that have matched in a chart so far, for the paper's Table 3. */
typedef struct wo_match_counts {
    size_t rules, rules_with_flexible, flexible, fixed;
} wo_match_counts;

wo_match_counts wo_chart_counts(const wo_chart *chart);

/* A rule's target side with its floating children, as wo_lattice_new takes it. */
typedef struct wo_used_rule {
    const wo_symbol *symbols;
    size_t symbol_count;
} wo_used_rule;

typedef struct wo_flex_translation {
    wo_sentence sentence;
    float score;
    const float *features;
    const wo_used_rule *rules; /* top down; if asked for */
    size_t rule_count;
} wo_flex_translation;

/* From one to `nbest` distinct translations, best first. They last until the chart is next used. */
wo_status wo_flex_translate(wo_chart *chart, const wo_sentence *sentence, size_t nbest,
                            bool with_rules, const wo_flex_translation **translations,
                            size_t *count, wo_error *error);
