/* Cube pruning (Huang and Chiang, 2007): the best corner of every grid goes into one queue, and
 * taking a cell out puts its two neighbours in.
 *
 * Most grids never get past their corner, so a grid's rows are ranked only when it does, and then
 * one at a time. They are ranked with their distortion and forward reordering scores, which are the
 * same along a row. */
#include "decoder/search.h"

typedef struct open_grid {
    wo_ranked *waiting; /* the rows not yet ranked */
    size_t waiting_count;
    wo_row *rows;
    size_t row_count;
    bool *seen; /* for each cell */
} open_grid;

static inline float score_cell(wo_phrase_search *search, wo_cell cell, char *state) {
    const wo_grid *grid = &search->grids.items[cell.grid];
    const wo_option *option = &grid->options.items[cell.column];
    return wo_extend_features(search, cell.row, option, state) +
           wo_extend_lms(search, grid, cell.row, option, state);
}

/* Both arrays must have room. */
static inline void enqueue(wo_phrase_search *search, wo_cell cell, char *state) {
    float total = score_cell(search, cell, state) + (float)search->grids.items[cell.grid].future;
    wo_heap_push(search->queue.items, &search->queue.count, wo_rank(total, search->cells.count));
    search->cells.items[search->cells.count++] = cell;
}

static bool make_room(wo_phrase_search *search, size_t cells) {
    return WO_RESERVE(search->cells, cells) && WO_RESERVE(search->queue, cells);
}

/* 0 for a hypothesis that is too far away. */
static inline wo_ranked rank_row(const wo_phrase_search *search, const wo_grid *grid, size_t i) {
    wo_hypothesis *hypothesis = &grid->from->hypotheses[i];
    wo_ranked rank = wo_rank(wo_row_of(search, grid, hypothesis).score, i);
    return rank & -(wo_ranked)wo_may_jump(search, hypothesis->last, grid->span);
}

static wo_row ranked_row(const wo_phrase_search *search, const wo_grid *grid, wo_ranked rank) {
    return wo_row_of(search, grid, &grid->from->hypotheses[wo_ranked_item(rank)]);
}

static void enqueue_corner(wo_phrase_search *search, uint32_t index, char *state) {
    const wo_grid *grid = &search->grids.items[index];
    wo_ranked best = 0;
    for (size_t i = 0; i < grid->from->count; i++) {
        wo_ranked rank = rank_row(search, grid, i);
        best = rank > best ? rank : best;
    }
    if (best) enqueue(search, (wo_cell){ranked_row(search, grid, best), index, 0, 0}, state);
}

static void rank_next_row(const wo_phrase_search *search, const wo_grid *grid, open_grid *open) {
    wo_ranked next = wo_heap_pop(open->waiting, &open->waiting_count);
    memset(open->seen + open->row_count * grid->options.count, 0, grid->options.count);
    open->rows[open->row_count++] = ranked_row(search, grid, next);
}

static bool open_up(wo_phrase_search *search, const wo_grid *grid, open_grid *open) {
    size_t count = grid->from->count;
    open->waiting = WO_TAKE(&search->scratch, wo_ranked, count);
    open->rows = WO_TAKE(&search->scratch, wo_row, count);
    open->seen = WO_TAKE(&search->scratch, bool, count * grid->options.count);
    if (search->scratch.failed) return false;
    for (size_t i = 0; i < count; i++) {
        wo_ranked rank = rank_row(search, grid, i);
        if (rank) wo_heap_push(open->waiting, &open->waiting_count, rank);
    }
    rank_next_row(search, grid, open);
    return true;
}

static inline void visit(wo_phrase_search *search, uint32_t index, open_grid *open, uint32_t row,
                         uint32_t column, char *state) {
    const wo_grid *grid = &search->grids.items[index];
    if (row == open->row_count && open->waiting_count) rank_next_row(search, grid, open);
    if (row == open->row_count || column == grid->options.count) return;
    bool *seen = &open->seen[row * grid->options.count + column];
    if (!*seen) enqueue(search, (wo_cell){open->rows[row], index, row, column}, state);
    *seen = true;
}

bool wo_fill_by_cube_pruning(wo_phrase_search *search) {
    size_t grid_count = search->grids.count;
    search->cells.count = search->queue.count = 0;
    open_grid *opened = WO_TAKE_ZEROED(&search->scratch, open_grid, grid_count);
    char *unused = wo_arena_take(&search->scratch, 1, search->frontier.state_size);
    if (search->scratch.failed || !make_room(search, grid_count)) return false;
    for (uint32_t index = 0; index < grid_count; index++) enqueue_corner(search, index, unused);

    for (size_t pops = 0; pops < search->system->pop_limit && search->queue.count; pops++) {
        wo_ranked best = wo_heap_pop(search->queue.items, &search->queue.count);
        wo_cell cell = search->cells.items[wo_ranked_item(best)];
        const wo_grid *grid = &search->grids.items[cell.grid];
        open_grid *open = &opened[cell.grid];
        char *state = wo_next_state(&search->frontier);
        if (!state || !make_room(search, 2) || (!open->rows && !open_up(search, grid, open)))
            return false;
        wo_arc arc = {cell.row.hypothesis, &grid->options.items[cell.column],
                      score_cell(search, cell, state)};
        wo_frontier_add(&search->frontier, grid, arc);
        visit(search, cell.grid, open, cell.row_rank, cell.column + 1, unused);
        visit(search, cell.grid, open, cell.row_rank + 1, cell.column, unused);
    }
    return true;
}
