#include "reorder/edges/best_path.h"

#include <math.h>

enum { MAX_EXACT_LENGTH = 14, ROOT = -1 };

typedef struct graph {
    const float *matrix;
    int32_t length;
} graph;

static float edge(graph g, int32_t from, int32_t to) {
    return g.matrix[(from + 1) * g.length + to];
}

/* Runs the Held-Karp dynamic program, whose state is the set of words visited and the last of
 * them. */
static void search_exactly(graph g, int32_t *path, wo_arena *arena) {
    int32_t n = g.length, all = (1 << n) - 1;
    double *best = WO_TAKE(arena, double, (size_t)((all + 1) * n));
    int8_t *previous = WO_TAKE_ZEROED(arena, int8_t, (size_t)((all + 1) * n));
    if (arena->failed) return;
    for (int32_t set = 1; set <= all; set++)
        for (int32_t last = 0; last < n; last++) {
            int32_t before = set ^ 1 << last, at = set * n + last;
            best[at] = before ? -INFINITY : edge(g, ROOT, last);
            for (int32_t from = 0; before < set && from < n; from++) {
                if (!(before >> from & 1)) continue;
                double score = best[before * n + from] + edge(g, from, last);
                if (score <= best[at]) continue;
                best[at] = score;
                previous[at] = (int8_t)from;
            }
        }
    int32_t last = 0;
    for (int32_t word = 1; word < n; word++)
        if (best[all * n + word] > best[all * n + last]) last = word;
    int32_t set = all;
    for (int32_t place = n - 1; place >= 0; place--) {
        path[place] = last;
        last = previous[set * n + last];
        set ^= 1 << path[place];
    }
}

static void reverse(int32_t *first, int32_t *end) {
    for (; first < --end; first++) {
        int32_t held = *first;
        *first = *end;
        *end = held;
    }
}

/* Makes one sweep of 3-opt moves, each of which swaps two adjacent segments of the path. Returns
 * whether any raised the score. */
static bool exchange_segments(graph g, int32_t *path) {
    bool gained = false;
    for (int32_t a = 0; a < g.length; a++)
        for (int32_t b = a + 1; b < g.length; b++)
            for (int32_t c = b + 1; c <= g.length; c++) {
                int32_t before = a ? path[a - 1] : ROOT;
                double old = (double)edge(g, before, path[a]) + edge(g, path[b - 1], path[b]);
                double new = (double)edge(g, before, path[b]) + edge(g, path[c - 1], path[a]);
                if (c < g.length) {
                    old += edge(g, path[c - 1], path[c]);
                    new += edge(g, path[b - 1], path[c]);
                }
                if (new <= old + 1e-6 * (1 + fabs(old))) continue;
                reverse(path + a, path + b);
                reverse(path + b, path + c);
                reverse(path + a, path + c);
                gained = true;
            }
    return gained;
}

int32_t *wo_edges_best_path(const float *matrix, size_t length, wo_arena *arena) {
    graph g = {matrix, (int32_t)length};
    int32_t *path = WO_TAKE(arena, int32_t, length);
    if (!path) return NULL;
    for (int32_t i = 0; i < g.length; i++) path[i] = i;
    if (length <= MAX_EXACT_LENGTH)
        search_exactly(g, path, arena);
    else
        while (exchange_segments(g, path)) continue;
    return arena->failed ? NULL : path;
}
