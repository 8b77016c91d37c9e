#include "phrase/decoder/paths.h"

#include "core/base/hash.h"
#include "core/base/heap.h"

typedef struct wo_phrase_paths {
    wo_phrase_path *best;
    wo_ranked *arcs; /* each by the score of the next path over it */
    size_t arc_count;
    wo_phrase_path **before; /* for each arc, the start of that path; NULL for the best */
    uint32_t taken; /* the arc that has left the heap and has yet to return, or WO_ABSENT */
} wo_phrase_paths;

static wo_phrase_paths *begin_paths(wo_phrase_hypothesis *end, wo_arena *arena) {
    wo_phrase_paths *paths = WO_TAKE(arena, wo_phrase_paths, 1);
    wo_ranked *arcs = WO_TAKE(arena, wo_ranked, end->arc_count);
    wo_phrase_path **before = WO_TAKE_ZEROED(arena, wo_phrase_path *, end->arc_count);
    wo_phrase_path *empty = end->arc_count ? NULL : WO_TAKE_ZEROED(arena, wo_phrase_path, 1);
    if (arena->failed) return NULL;
    *paths = (wo_phrase_paths){empty, arcs, 0, before, WO_ABSENT};
    for (size_t i = 0; i < end->arc_count; i++)
        wo_heap_push(arcs, &paths->arc_count, wo_rank(end->arcs[i].score, i));
    return paths;
}

static void return_taken_arc(wo_phrase_path_finder *finder, wo_phrase_hypothesis *end) {
    wo_phrase_paths *paths = end->paths;
    uint32_t index = paths->taken;
    if (index == WO_ABSENT) return;
    paths->taken = WO_ABSENT;
    const wo_phrase_arc *arc = &end->arcs[index];
    wo_phrase_path *before = wo_phrase_next_path(finder, arc->previous, paths->before[index]);
    if (!before) return;
    paths->before[index] = before;
    float score = arc->score + (before->score - arc->previous->score);
    wo_heap_push(paths->arcs, &paths->arc_count, wo_rank(score, index));
}

static bool is_new_text(wo_phrase_path_finder *finder, const wo_phrase_hypothesis *end,
                        uint64_t text_key) {
    size_t known = finder->texts.count;
    if (!wo_map_insert(&finder->texts, wo_hash_pair((uintptr_t)end, text_key), 0))
        finder->arena->failed = true;
    return finder->texts.count > known;
}

static wo_phrase_path *find_path(wo_phrase_path_finder *finder, wo_phrase_hypothesis *end) {
    wo_phrase_paths *paths = end->paths;
    for (;;) {
        return_taken_arc(finder, end);
        if (!paths->arc_count || finder->arena->failed) return NULL;
        wo_ranked best = wo_heap_pop(paths->arcs, &paths->arc_count);
        paths->taken = wo_ranked_item(best);
        const wo_phrase_arc *arc = &end->arcs[paths->taken];
        wo_phrase_path **before = &paths->before[paths->taken];
        if (!*before && !(*before = wo_phrase_next_path(finder, arc->previous, NULL))) return NULL;
        const wo_phrase_target *target = arc->option->target;
        uint64_t key = (*before)->text_key * target->key_shift + target->key;
        /* Over a single arc, distinct texts stay distinct. */
        if (finder->distinct && end->arc_count > 1 && !is_new_text(finder, end, key)) continue;
        wo_phrase_path *path = WO_TAKE(finder->arena, wo_phrase_path, 1);
        if (path)
            *path = (wo_phrase_path){*before, arc->option,           NULL,
                                     key,     wo_ranked_score(best), (*before)->length + 1};
        return path;
    }
}

wo_phrase_path *wo_phrase_next_path(wo_phrase_path_finder *finder, wo_phrase_hypothesis *end,
                                    wo_phrase_path *path) {
    if (!end->paths && !(end->paths = begin_paths(end, finder->arena))) return NULL;
    wo_phrase_path **next = path ? &path->worse : &end->paths->best;
    if (!*next) *next = find_path(finder, end);
    return *next;
}
