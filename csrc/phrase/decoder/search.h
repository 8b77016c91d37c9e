/* The state of the search, and the scoring that stack search and cube pruning share. */
#pragma once

#include "phrase/decoder/decoder.h"
#include "phrase/decoder/paths.h"
#include "phrase/decoder/stack_builder.h"

/* A cell of a grid that cube pruning has reached: one hypothesis extended by one option. */
typedef struct wo_phrase_cell {
    wo_phrase_row row;
    const wo_phrase_option *option;
    struct wo_phrase_cube *cube;
    uint32_t row_rank, column;
    float score;
} wo_phrase_cell;

struct wo_phrase_search {
    const wo_phrase_system *system;
    const float *lm_weights, *feature_weights;
    wo_arena arena;   /* for one sentence */
    wo_arena scratch; /* for one stack, or one derivation */

    wo_phrase_options options;
    const wo_sentence *reference; /* or NULL */
    size_t *state_offsets;        /* where each feature's state starts in a hypothesis's */
    wo_phrase_stack *stacks;

    WO_ARRAY(wo_phrase_grid) grids; /* those that lead to the stack being built */
    wo_phrase_stack_builder builder;
    WO_ARRAY(wo_phrase_cell) cells;
    WO_ARRAY(char) cell_states;
    WO_ARRAY(wo_ranked) queue;

    wo_phrase_path_finder finder;
    wo_phrase_hypothesis *goal; /* NULL once there are no more derivations */
    wo_phrase_path *latest;     /* the path of the last derivation that was given */
    wo_phrase_derivation derivation;

    wo_phrase_target_cache cache;
};

/* Each of these adds hypotheses from the grids to the stack builder, and returns false when memory
 * runs out. */
bool wo_phrase_fill_by_cube_pruning(wo_phrase_search *search);
bool wo_phrase_fill_exhaustively(wo_phrase_search *search, float beam);

static inline bool wo_phrase_within_distortion_limit(const wo_phrase_search *search,
                                                     wo_phrase_span from, wo_phrase_span to) {
    return wo_phrase_distortion_of(from, to) <= search->system->distortion_limit;
}

static inline wo_phrase_row wo_phrase_row_of(const wo_phrase_search *search,
                                             const wo_phrase_grid *grid,
                                             wo_phrase_hypothesis *hypothesis) {
    wo_phrase_orientation orientation = wo_phrase_orientation_of(hypothesis->last, grid->span);
    float distortion = (float)(int32_t)wo_phrase_distortion_of(hypothesis->last, grid->span);
    float distortion_weight = search->system->weights[WO_PHRASE_COLUMN_DISTORTION];
    float score =
        hypothesis->score + hypothesis->forward[orientation] - distortion_weight * distortion;
    return (wo_phrase_row){hypothesis, score, orientation};
}

/* Returns the score of a row extended by an option, leaving out the language models. Writes the
 * features' part of the new hypothesis's `state`. */
static inline float wo_phrase_extend_features(const wo_phrase_search *search, wo_phrase_row row,
                                              const wo_phrase_option *option, char *state) {
    float score =
        row.score + option->score + option->target->weighted_orientations.backward[row.orientation];
    for (size_t f = 0; f < search->options.context_count; f++) {
        size_t at = search->state_offsets[f];
        score += search->feature_weights[f] * wo_feature_extend(search->options.contexts[f],
                                                                row.hypothesis->state + at,
                                                                &option->phrases[f], state + at);
    }
    return score;
}

/* Returns the language models' weighted score for extending a row by an option. Writes their part
 * of the new hypothesis's `state`. */
static inline float wo_phrase_extend_lms(wo_phrase_search *search, const wo_phrase_grid *grid,
                                         wo_phrase_row row, const wo_phrase_option *option,
                                         char *state) {
    float total = 0;
    for (size_t i = 0; i < search->system->lm_count; i++) {
        wo_lm_state context = wo_phrase_lm_state_at(row.hypothesis->state, i);
        total +=
            search->lm_weights[i] * wo_phrase_score_target(&search->cache, i, option->target,
                                                           wo_phrase_is_complete(grid), &context);
        ((uint64_t *)state)[i] = context;
    }
    return total;
}
