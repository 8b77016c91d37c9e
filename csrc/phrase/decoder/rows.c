#include "phrase/decoder/rows.h"

static bool add_blocks(wo_phrase_coverage_group *group, wo_arena *arena) {
    size_t count = wo_phrase_block_count(group->count);
    wo_phrase_row_block *blocks = WO_TAKE(arena, wo_phrase_row_block, count);
    if (!blocks) return false;
    blocks[count - 1] = (wo_phrase_row_block){.scores = (wo_quad){0} - INFINITY};
    for (size_t i = 0; i < group->count; i++) {
        wo_phrase_row_block *block = &blocks[i / WO_QUAD];
        block->scores[i % WO_QUAD] = group->hypotheses[i].score;
        block->ends[i % WO_QUAD] = (float)group->hypotheses[i].last.end;
    }
    group->blocks = blocks;
    return true;
}

bool wo_phrase_prepare_rows(const wo_phrase_system *system, wo_phrase_stack *stack,
                            wo_arena *arena) {
    size_t count = 0, lms = system->lm_count;
    for (size_t g = 0; g < stack->count; g++) {
        if (!add_blocks(&stack->groups[g], arena)) return false;
        count += stack->groups[g].count;
    }
    wo_lm_history *histories = WO_TAKE(arena, wo_lm_history, count * lms);
    if (!histories) return false;
    for (size_t lm = 0; count && lm < lms; lm++) {
        wo_phrase_hypothesis *hypotheses = stack->groups->hypotheses;
        for (size_t i = 0; i < count; i++) {
            hypotheses[i].histories = &histories[i * lms];
            histories[i * lms + lm].contexts[0] = wo_phrase_lm_state_at(hypotheses[i].state, lm);
        }
        wo_lm_trace_histories(system->lms[lm], histories + lm, count, lms);
    }
    return true;
}

void wo_phrase_score_rows(const wo_phrase_system *system, const wo_phrase_grid *grid,
                          float *priorities) {
    /* Moses leaves distortion out of the ranking when there is no limit to it. */
    bool limited = system->distortion_limit < WO_PHRASE_UNLIMITED;
    float weight = limited ? system->weights[WO_PHRASE_COLUMN_DISTORTION] : 0;
    float limit = (float)(int32_t)system->distortion_limit, begin = (float)grid->span.begin;
    wo_quad_bits minus_infinity = (wo_quad_bits)((wo_quad){0} - INFINITY);
    const wo_phrase_row_block *blocks = grid->from->blocks;
    for (size_t b = 0, count = wo_phrase_block_count(grid->from->count); b < count; b++) {
        wo_quad jump = wo_quad_max(blocks[b].ends - begin, begin - blocks[b].ends);
        ((wo_quad *)priorities)[b] = blocks[b].scores - weight * jump +
                                     (wo_quad)(minus_infinity & (wo_quad_bits)(jump > limit));
    }
}

uint32_t wo_phrase_take_best_row(float *priorities, size_t count) {
    const wo_quad *blocks = (const wo_quad *)priorities;
    wo_quad best = (wo_quad){0} - INFINITY;
    for (size_t b = 0; b < wo_phrase_block_count(count); b++) best = wo_quad_max(blocks[b], best);
    best = wo_quad_max(best, (wo_quad){best[2], best[3], best[0], best[1]});
    best = wo_quad_max(best, (wo_quad){best[1], best[0], best[3], best[2]});
    if (best[0] == -INFINITY) return WO_ABSENT;
    for (uint32_t b = 0;; b++) {
        unsigned found = wo_quad_top_bits((wo_quad_bits)(blocks[b] == best));
        if (!found) continue;
        uint32_t row = b * WO_QUAD + (uint32_t)__builtin_ctz(found);
        priorities[row] = -INFINITY;
        return row;
    }
}
