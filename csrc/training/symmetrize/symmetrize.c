#include "training/symmetrize/symmetrize.h"

enum { FORWARD = 1, REVERSE = 2, CHOSEN = 4 };

typedef struct grid {
    int32_t sources, targets;
    uint8_t *cells;
    bool *source_linked, *target_linked;
} grid;

static uint8_t *cell(const grid *g, int32_t source, int32_t target) {
    return &g->cells[target * g->sources + source];
}

static wo_status mark(grid *g, wo_link_reader *reader, uint8_t direction, wo_error *error) {
    const wo_link *links;
    size_t count;
    WO_TRY(wo_read_links(reader, &links, &count, error));
    if (!links)
        return wo_fail(error, WO_BAD_INPUT,
                       "the aligner's links end early; free some space in TMPDIR and align again");
    WO_TRY(wo_check_links_read(reader, (size_t)g->sources, (size_t)g->targets, error));
    for (size_t k = 0; k < count; k++) *cell(g, links[k].source, links[k].target) |= direction;
    return WO_OK;
}

static void choose(grid *g, int32_t source, int32_t target) {
    *cell(g, source, target) |= CHOSEN;
    g->source_linked[source] = g->target_linked[target] = true;
}

/* Chooses each neighbouring link that joins a word with none yet. */
static bool grow_from(grid *g, int32_t source, int32_t target) {
    static const wo_link steps[] = {{0, -1},  {-1, 0}, {0, 1},  {1, 0},
                                    {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
    bool grew = false;
    for (size_t k = 0; k < sizeof steps / sizeof *steps; k++) {
        int32_t i = source + steps[k].source, j = target + steps[k].target;
        if (i < 0 || j < 0 || i >= g->sources || j >= g->targets || !*cell(g, i, j)) continue;
        if (g->source_linked[i] && g->target_linked[j]) continue;
        choose(g, i, j);
        grew = true;
    }
    return grew;
}

static void grow_diagonally(grid *g) {
    for (bool grew = true; grew;) {
        grew = false;
        for (int32_t j = 0; j < g->targets; j++)
            for (int32_t i = 0; i < g->sources; i++)
                if (*cell(g, i, j) & CHOSEN) grew |= grow_from(g, i, j);
    }
}

/* Chooses the links of just these `directions` whose words both have none yet. */
static void choose_unlinked(grid *g, uint8_t directions) {
    for (int32_t j = 0; j < g->targets; j++)
        for (int32_t i = 0; i < g->sources; i++)
            if (*cell(g, i, j) == directions && !g->source_linked[i] && !g->target_linked[j])
                choose(g, i, j);
}

wo_status wo_symmetrize(const wo_corpus *source, const wo_corpus *target, size_t index,
                        wo_link_reader *forward, wo_link_reader *reverse, bool grow,
                        wo_arena *arena, wo_buffer *links, wo_error *error) {
    size_t n, m;
    wo_corpus_word_ids(source, index, &n);
    wo_corpus_word_ids(target, index, &m);
    wo_arena_reset(arena);
    grid g = {(int32_t)n, (int32_t)m, WO_TAKE_ZEROED(arena, uint8_t, n * m),
              WO_TAKE_ZEROED(arena, bool, n), WO_TAKE_ZEROED(arena, bool, m)};
    if (arena->failed) return wo_no_memory(error);
    WO_TRY(mark(&g, forward, FORWARD, error));
    WO_TRY(mark(&g, reverse, REVERSE, error));
    /* A direction gives each word of one side at most one link, so shared links share no word. */
    choose_unlinked(&g, FORWARD | REVERSE);
    if (grow) {
        grow_diagonally(&g);
        choose_unlinked(&g, FORWARD);
        choose_unlinked(&g, REVERSE);
    }
    for (wo_link link = {0, 0}; link.source < g.sources; link.source++)
        for (link.target = 0; link.target < g.targets; link.target++)
            if (*cell(&g, link.source, link.target) & CHOSEN) wo_put(links, &link, sizeof link);
    return links->failed ? wo_no_memory(error) : WO_OK;
}
