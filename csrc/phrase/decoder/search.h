/* Inside the search: what its algorithms share. */
#pragma once

#include "phrase/decoder/decoder.h"
#include "phrase/decoder/frontier.h"
#include "phrase/decoder/paths.h"

/* A place in a grid that cube pruning has scored. */
typedef struct wo_phrase_cell {
    wo_phrase_row row;
    uint32_t grid, row_rank, column;
    float score;
} wo_phrase_cell;

struct wo_phrase_search {
    const wo_phrase_system *system;
    const float *lm_weights, *feature_weights;
    float row_distortion_weight; /* for ranking rows; Moses uses none without a distortion limit */
    wo_arena arena;              /* for one sentence */
    wo_arena scratch;            /* for one stack, or one derivation */

    wo_phrase_options options;
    const wo_sentence *reference; /* or NULL */
    size_t *state_offsets;        /* each feature's */
    wo_phrase_stack *stacks;

    WO_ARRAY(wo_phrase_grid) grids; /* that lead to the frontier */
    wo_phrase_frontier frontier;
    WO_ARRAY(wo_phrase_cell) cells;
    WO_ARRAY(char) cell_states;
    WO_ARRAY(wo_ranked) queue;

    wo_phrase_path_finder finder;
    wo_phrase_hypothesis *goal; /* NULL once there are no more derivations */
    wo_phrase_path *latest;
    wo_phrase_derivation derivation;

    wo_phrase_target_cache cache;
};

/* Each fills the frontier from the grids, and is false when memory runs out. */
bool wo_phrase_fill_by_cube_pruning(wo_phrase_search *search);
bool wo_phrase_fill_exhaustively(wo_phrase_search *search, float beam);

static inline wo_lm_state wo_phrase_lm_state_at(const char *state, size_t lm) {
    return (wo_lm_state)((const uint64_t *)state)[lm];
}

static inline bool wo_phrase_may_jump(const wo_phrase_search *search, wo_phrase_span from,
                                      wo_phrase_span to) {
    return wo_phrase_distortion_of(from, to) <= search->system->distortion_limit;
}

static inline wo_phrase_row wo_phrase_row_of(const wo_phrase_search *search,
                                             const wo_phrase_grid *grid,
                                             wo_phrase_hypothesis *hypothesis) {
    wo_phrase_orientation orientation = wo_phrase_orientation_of(hypothesis->last, grid->span);
    float distortion = (float)(int32_t)wo_phrase_distortion_of(hypothesis->last, grid->span);
    return (wo_phrase_row){hypothesis,
                           hypothesis->score + hypothesis->forward[orientation] -
                               search->system->weights[WO_PHRASE_COLUMN_DISTORTION] * distortion,
                           orientation};
}

/* The score of extending a row by an option, but for the language models. Writes the features'
 * part of the new state. */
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

/* What the language models add to that. Writes their part of the new state. */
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
