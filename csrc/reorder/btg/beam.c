/* States share their spans, so a span's splits are scored once and sorted only as far as they are
 * asked for. Each state has a queue of its splits, best first, and a heap merges the queues. So a
 * step builds only the k states that it keeps, not the 2kn that it could reach. */
#include "reorder/btg/beam.h"

#include "core/base/hash.h"

/* The splits of one span under one parent, ranked for each type. */
typedef struct btg_splits {
    struct btg_splits *other_parent;
    uint16_t parent, count, sorted[BTG_TYPES];
    wo_ranked ranked[];
} btg_splits;

/* A queue holds the splits of one type that one state has not yet tried. */
typedef struct btg_queue {
    btg_splits *splits;
    size_t taken;
} btg_queue;

static btg_splits *splits_of(btg_beam *beam, btg_span span) {
    btg_splits **known = &beam->known[span.end * (span.end - 1) / 2 + span.begin];
    for (btg_splits *splits = *known; splits; splits = splits->other_parent)
        if (splits->parent == span.parent) return splits;
    uint16_t count = span.end - span.begin - 1;
    btg_splits *splits =
        wo_arena_take(beam->arena, 1, sizeof *splits + BTG_TYPES * count * sizeof(wo_ranked));
    if (!splits) return NULL;
    *splits = (btg_splits){.other_parent = *known, .parent = span.parent, .count = count};
    beam->search.score(beam->search.context, span, beam->scores);
    for (size_t i = 0; i < count; i++)
        for (int type = 0; type < BTG_TYPES; type++)
            splits->ranked[type * count + i] = wo_rank(beam->scores[i][type], span.begin + 1 + i);
    *known = splits;
    return splits;
}

/* Returns the split of this rank, by a lazy selection sort. So `rank` may be at most one more than
 * any that was asked for before. */
static inline wo_ranked ranked_split(btg_splits *splits, int type, size_t rank) {
    wo_ranked *ranked = splits->ranked + type * splits->count;
    if (rank == splits->sorted[type]) {
        wo_ranked best = ranked[rank];
        for (size_t i = rank + 1; i < splits->count; i++) {
            wo_ranked other = ranked[i];
            ranked[i] = other < best ? other : best;
            best = other < best ? best : other;
        }
        ranked[rank] = best;
        splits->sorted[type]++;
    }
    return ranked[rank];
}

static inline void push_candidate(btg_beam *beam, size_t *heap_size, size_t index) {
    btg_queue queue = beam->queues[index];
    if (queue.taken == queue.splits->count) return;
    float score = wo_ranked_score(ranked_split(queue.splits, index % BTG_TYPES, queue.taken));
    if (score != BTG_FORBIDDEN)
        wo_heap_push(beam->heap, heap_size,
                     wo_rank(beam->states[index / BTG_TYPES].score + score, index));
}

static inline void advance(const btg_state *state, btg_node node, float score, btg_state *next) {
    next->previous = state;
    next->node = node;
    next->score = score;
    const btg_stack *top = state->unresolved->below;
    for (int side = 0; side < 2; side++) {
        btg_span child = btg_child(node, side);
        next->pushed[side] = (btg_stack){child, top};
        top = child.end - child.begin > 1 ? &next->pushed[side] : top;
    }
    next->unresolved = top;
}

static uint64_t signature_of(btg_span span) {
    return wo_scramble((uint64_t)span.begin << 32 | (uint64_t)span.end << 16 | span.place);
}

/* Recombines states. Returns false if a better one has placed the same words and left the same
 * spans. */
static bool is_new(btg_state *state, size_t index, wo_map *seen, wo_arena *arena) {
    state->signature = state->previous->signature - signature_of(state->node.span) +
                       signature_of(state->pushed[0].span) + signature_of(state->pushed[1].span);
    const uint32_t *first = wo_map_insert(seen, state->signature, (uint32_t)index);
    if (!first) arena->failed = true;
    return first && *first == index;
}

bool wo_btg_step_beam(btg_beam *beam) {
    btg_state *next = WO_TAKE(beam->arena, btg_state, beam->search.width);
    if (!next) return false;
    size_t heap_size = 0, count = 0;
    for (size_t i = 0; i < beam->count; i++) {
        btg_splits *splits = splits_of(beam, beam->states[i].unresolved->span);
        if (!splits) return false;
        for (size_t index = i * BTG_TYPES; index < (i + 1) * BTG_TYPES; index++) {
            beam->queues[index] = (btg_queue){splits, 0};
            push_candidate(beam, &heap_size, index);
        }
    }
    wo_map seen = {0};
    while (heap_size && count < beam->search.width) {
        wo_ranked best = wo_heap_pop(beam->heap, &heap_size);
        size_t index = wo_ranked_item(best);
        const btg_state *state = &beam->states[index / BTG_TYPES];
        btg_queue *queue = &beam->queues[index];
        btg_node node = {.span = state->unresolved->span, .type = index % BTG_TYPES};
        node.split = wo_ranked_item(ranked_split(queue->splits, node.type, queue->taken++));
        advance(state, node, wo_ranked_score(best), &next[count]);
        if (!beam->search.merge || is_new(&next[count], count, &seen, beam->arena)) count++;
        push_candidate(beam, &heap_size, index);
    }
    wo_map_free(&seen);
    beam->states = next;
    beam->count = count;
    return !beam->arena->failed;
}

bool wo_btg_begin_beam(btg_beam *beam, btg_search search, wo_arena *arena) {
    *beam = (btg_beam){
        .search = search,
        .states = WO_TAKE_ZEROED(arena, btg_state, 1),
        .count = 1,
        .arena = arena,
        .known = WO_TAKE_ZEROED(arena, btg_splits *, search.length * (search.length + 1) / 2),
        .queues = WO_TAKE(arena, btg_queue, BTG_TYPES * search.width),
        .heap = WO_TAKE(arena, wo_ranked, BTG_TYPES * search.width),
        .scores = wo_arena_take(arena, search.length, sizeof *beam->scores)};
    if (arena->failed) return false;
    beam->states->pushed[0].span = (btg_span){.end = search.length, .parent = BTG_AT_ROOT};
    beam->states->unresolved = beam->states->pushed;
    return true;
}

bool wo_btg_run_beam(btg_beam *beam, btg_search search, wo_arena *arena) {
    bool ok = wo_btg_begin_beam(beam, search, arena);
    for (size_t step = 1; ok && step < search.length; step++) ok = wo_btg_step_beam(beam);
    return ok;
}
