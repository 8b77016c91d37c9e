#include "phrase/decoder/paths.h"

#include "core/base/hash.h"
#include "core/base/heap.h"

/* The paths to one hypothesis that have been found, and the candidates for the next. */
typedef struct wo_phrase_paths {
    wo_phrase_path *best;
    wo_phrase_path **next; /* where the next path to be found is linked in */
    wo_ranked *arcs;       /* a heap of the arcs, each ranked by the score of its next path */
    size_t arc_count;
    wo_phrase_path **prefix; /* for each arc, that path's prefix, or NULL until it is needed */
    uint32_t popped; /* the arc that has left the heap and has yet to return, or WO_ABSENT */
    wo_phrase_hypothesis *waiting; /* the hypothesis that last asked for the next path */
} wo_phrase_paths;

static wo_phrase_paths *begin_paths(wo_phrase_hypothesis *end, wo_arena *arena) {
    wo_phrase_paths *paths = WO_TAKE(arena, wo_phrase_paths, 1);
    wo_ranked *arcs = WO_TAKE(arena, wo_ranked, end->arc_count);
    wo_phrase_path **prefix = WO_TAKE_ZEROED(arena, wo_phrase_path *, end->arc_count);
    wo_phrase_path *empty = end->arc_count ? NULL : WO_TAKE_ZEROED(arena, wo_phrase_path, 1);
    if (arena->failed) return NULL;
    *paths = (wo_phrase_paths){empty, &paths->best, arcs, 0, prefix, WO_ABSENT, NULL};
    for (size_t i = 0; i < end->arc_count; i++)
        wo_heap_push(arcs, &paths->arc_count, wo_rank(end->arcs[i].score, i));
    return paths;
}

static wo_phrase_path *path_after(const wo_phrase_hypothesis *end, const wo_phrase_path *path) {
    return path ? path->next_best : end->paths->best;
}

/* Tells whether the path to `end` after `path` has been found, or is known not to exist. */
static bool is_settled(const wo_phrase_hypothesis *end, const wo_phrase_path *path) {
    const wo_phrase_paths *paths = end->paths;
    return paths && (path_after(end, path) || (!paths->arc_count && paths->popped == WO_ABSENT));
}

/* Puts the arc of the last path back in the heap, now with the next best prefix. This is put off
 * until another path is wanted, which is what makes the algorithm lazy. If that prefix is not
 * settled, it does nothing and returns the prefix's hypothesis. */
static wo_phrase_hypothesis *requeue_popped_arc(wo_phrase_hypothesis *end) {
    wo_phrase_paths *paths = end->paths;
    uint32_t index = paths->popped;
    if (index == WO_ABSENT) return NULL;
    const wo_phrase_arc *arc = &end->arcs[index];
    if (!is_settled(arc->previous, paths->prefix[index])) return arc->previous;
    paths->popped = WO_ABSENT;
    wo_phrase_path *prefix = path_after(arc->previous, paths->prefix[index]);
    if (!prefix) return NULL;
    paths->prefix[index] = prefix;
    float score = arc->score + (prefix->score - arc->previous->score);
    wo_heap_push(paths->arcs, &paths->arc_count, wo_rank(score, index));
    return NULL;
}

static bool is_new_text(wo_phrase_path_finder *finder, const wo_phrase_hypothesis *end,
                        uint64_t text_key) {
    size_t known = finder->texts.count;
    if (!wo_map_insert(&finder->texts, wo_hash_pair((uintptr_t)end, text_key), 0))
        finder->arena->failed = true;
    return finder->texts.count > known;
}

/* Finds the next path to `end` if there is one, or else returns an earlier hypothesis that must do
 * so first. */
static wo_phrase_hypothesis *find_path(wo_phrase_path_finder *finder, wo_phrase_hypothesis *end) {
    wo_phrase_paths *paths = end->paths;
    for (;;) {
        wo_phrase_hypothesis *unsettled = requeue_popped_arc(end);
        if (unsettled || !paths->arc_count || finder->arena->failed) return unsettled;
        uint32_t index = wo_ranked_item(paths->arcs[0]);
        const wo_phrase_arc *arc = &end->arcs[index];
        wo_phrase_path **prefix = &paths->prefix[index];
        if (!*prefix) {
            if (!is_settled(arc->previous, NULL)) return arc->previous;
            *prefix = path_after(arc->previous, NULL);
        }
        wo_ranked best = wo_heap_pop(paths->arcs, &paths->arc_count);
        paths->popped = index;
        const wo_phrase_target *target = arc->option->target;
        uint64_t key = (*prefix)->text_key * target->key_shift + target->key;
        /* Over a single arc, distinct texts stay distinct. */
        if (finder->distinct && end->arc_count > 1 && !is_new_text(finder, end, key)) continue;
        wo_phrase_path *path = WO_TAKE(finder->arena, wo_phrase_path, 1);
        if (!path) return NULL;
        *path = (wo_phrase_path){.prefix = *prefix,
                                 .option = arc->option,
                                 .text_key = key,
                                 .score = wo_ranked_score(best),
                                 .length = (*prefix)->length + 1};
        *paths->next = path;
        paths->next = &path->next_best;
        return NULL;
    }
}

/* The hypotheses that wait are linked in a list, since a long sentence has too many for the call
 * stack. */
wo_phrase_path *wo_phrase_next_path(wo_phrase_path_finder *finder, wo_phrase_hypothesis *end,
                                    wo_phrase_path *path) {
    if (!end->paths && !(end->paths = begin_paths(end, finder->arena))) return NULL;
    for (wo_phrase_hypothesis *working = end; !is_settled(end, path);) {
        wo_phrase_hypothesis *earlier = find_path(finder, working);
        if (earlier && !earlier->paths) earlier->paths = begin_paths(earlier, finder->arena);
        if (finder->arena->failed) return NULL;
        if (earlier) earlier->paths->waiting = working;
        working = earlier ? earlier : working->paths->waiting;
    }
    return path_after(end, path);
}
