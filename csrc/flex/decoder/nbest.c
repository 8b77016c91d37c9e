#include "flex/decoder/nbest.h"

static const uint64_t BASE = 0x9e3779b97f4a7c15u;

/* A derivation that is not yet built: an arc, and the rank of the derivation to use for each of its
 * two parts. */
typedef struct candidate {
    const wo_flex_arc *arc;
    size_t ranks[2];
} candidate;

typedef struct wo_flex_derivations {
    const wo_flex_derivation **found;
    candidate *candidates;
    wo_ranked *heap;
    size_t found_count, candidate_count, heap_count, capacity;
    /* This candidate was popped last, and its successors have yet to join the heap. */
    candidate last;
    wo_flex_item *waiting; /* the item that last asked for this list's next derivation */
} derivations;

static void *enlarged(wo_arena *arena, const void *items, size_t count, size_t capacity,
                      size_t size) {
    void *larger = wo_arena_take(arena, capacity, size);
    return larger && count ? memcpy(larger, items, count * size) : larger;
}

static void push_candidate(wo_flex_workspace *workspace, derivations *list, candidate added,
                           float score) {
    wo_arena *arena = &workspace->arena;
    if (list->candidate_count == list->capacity) {
        size_t capacity = 2 * list->capacity + 4;
        list->capacity = capacity;
        list->found = enlarged(arena, list->found, list->found_count, capacity, sizeof(void *));
        list->candidates =
            enlarged(arena, list->candidates, list->candidate_count, capacity, sizeof(candidate));
        list->heap = enlarged(arena, list->heap, list->heap_count, capacity, sizeof(wo_ranked));
    }
    if (arena->failed) return;
    wo_heap_push(list->heap, &list->heap_count, wo_rank(score, list->candidate_count));
    list->candidates[list->candidate_count++] = added;
}

static wo_flex_item *part_of(const wo_flex_arc *arc, size_t part) {
    return part ? arc->filler : arc->previous;
}

/* Tells whether the item's derivation of this rank has been found, or is known not to exist. */
static bool is_settled(const wo_flex_item *item, size_t rank) {
    const derivations *list = item->derivations;
    return list && (rank < list->found_count || (!list->heap_count && !list->last.arc));
}

static const wo_flex_derivation *found_at(const wo_flex_item *item, size_t rank) {
    return rank < item->derivations->found_count ? item->derivations->found[rank] : NULL;
}

/* Returns a part that must find more derivations before the candidate can be built, or NULL. */
static wo_flex_item *unsettled_part(candidate wanted) {
    for (size_t part = 0; part < 2; part++) {
        wo_flex_item *item = part_of(wanted.arc, part);
        if (item && !is_settled(item, wanted.ranks[part])) return item;
    }
    return NULL;
}

/* Gets the derivations of a candidate's two parts, which must be settled, and its score. Returns
 * false if a part has no derivation of the wanted rank. */
static bool get_parts(candidate wanted, const wo_flex_derivation **parts, float *score) {
    *score = wanted.arc->score;
    for (size_t part = 0; part < 2; part++) {
        wo_flex_item *item = part_of(wanted.arc, part);
        if (!item) {
            parts[part] = NULL;
            if (wanted.ranks[part] > 0) return false;
            continue;
        }
        parts[part] = found_at(item, wanted.ranks[part]);
        if (!parts[part]) return false;
        *score += parts[part]->score - item->score;
    }
    return true;
}

/* Queues the neighbours of the candidate that was popped last, or else returns an unsettled part of
 * one. The first rank rises only while the second is 0, so no pair of ranks is reached twice. */
static wo_flex_item *add_successors(wo_flex_workspace *workspace, derivations *list) {
    if (!list->last.arc) return NULL;
    candidate next[2] = {list->last, list->last};
    size_t first = list->last.ranks[1] > 0;
    for (size_t part = first; part < 2; part++) {
        next[part].ranks[part]++;
        wo_flex_item *unsettled = unsettled_part(next[part]);
        if (unsettled) return unsettled;
    }
    for (size_t part = first; part < 2; part++) {
        const wo_flex_derivation *parts[2];
        float score;
        if (get_parts(next[part], parts, &score))
            push_candidate(workspace, list, next[part], score);
    }
    list->last.arc = NULL;
    return NULL;
}

static void append(wo_flex_derivation *derivation, uint64_t hash, uint64_t power, size_t length) {
    derivation->hash = derivation->hash * power + hash;
    derivation->power *= power;
    derivation->length += length;
}

static void hash_words(const wo_flex_workspace *workspace, wo_flex_derivation *derivation) {
    const wo_flex_arc *arc = derivation->arc;
    const wo_flex_derivation *previous = derivation->parts[0], *filler = derivation->parts[1];
    const wo_flex_rule_symbol *symbols = arc->previous->application->match.symbols;
    append(derivation, previous->hash, previous->power, previous->length);
    for (size_t i = wo_flex_arc_begin(arc); i <= arc->end; i++) {
        if (filler && i == wo_flex_arc_middle(arc))
            append(derivation, filler->hash, filler->power, filler->length);
        if (i < arc->end && wo_flex_is_word(symbols[i]))
            append(derivation, wo_flex_vocab_entry_at(workspace, symbols[i].word)->token.word, BASE,
                   1);
    }
}

static void sum_features(wo_flex_workspace *workspace, wo_flex_derivation *derivation) {
    const wo_flex_arc *arc = derivation->arc;
    const wo_flex_application *application = arc->previous->application;
    float *features = derivation->features;
    memcpy(features, derivation->parts[0]->features, sizeof derivation->features);
    features[WO_FLEX_LM_FEATURE] += arc->lm;
    if (!arc->filler) return;
    for (size_t f = 0; f < WO_FLEX_FEATURES; f++) features[f] += derivation->parts[1]->features[f];
    wo_flex_add_choice_features(workspace, application, &arc->choice, features);
    features[WO_FLEX_EDGE_FEATURE + WO_PREFERENCE] +=
        wo_flex_preference_feature(application, &arc->choice, arc->filler->prefers_left);
}

/* Pops the best candidate, and keeps it unless an earlier derivation of the item has the same
 * words. */
static void pop_candidate(wo_flex_workspace *workspace, wo_flex_item *item) {
    derivations *list = item->derivations;
    list->last = list->candidates[wo_ranked_item(wo_heap_pop(list->heap, &list->heap_count))];
    wo_flex_derivation made = {.arc = list->last.arc, .power = 1};
    if (!get_parts(list->last, made.parts, &made.score)) return;
    hash_words(workspace, &made);
    size_t known = workspace->seen.count;
    uint64_t key = wo_hash_pair(wo_scramble((uintptr_t)item), made.hash);
    workspace->arena.failed |= !wo_map_insert(&workspace->seen, key, 0);
    if (workspace->seen.count == known) return;
    wo_flex_derivation *kept = WO_TAKE(&workspace->arena, wo_flex_derivation, 1);
    if (!kept) return;
    sum_features(workspace, &made);
    *kept = made;
    list->found[list->found_count++] = kept;
}

static void begin_list(wo_flex_workspace *workspace, wo_flex_item *item) {
    derivations *list = WO_TAKE_ZEROED(&workspace->arena, derivations, 1);
    item->derivations = list;
    for (const wo_flex_arc *arc = item->arcs; arc && !workspace->arena.failed; arc = arc->next)
        push_candidate(workspace, list, (candidate){arc, {0, 0}}, arc->score);
    if (item->arcs) return;
    wo_flex_derivation *start = WO_TAKE(&workspace->arena, wo_flex_derivation, 1);
    const wo_flex_derivation **found = WO_TAKE(&workspace->arena, const wo_flex_derivation *, 1);
    if (workspace->arena.failed) return;
    *start = (wo_flex_derivation){.power = 1, .score = item->score};
    wo_flex_rule_features(workspace, &item->application->match, start->features);
    *found = start;
    *list = (derivations){.found = found, .found_count = 1};
}

/* Finds an item's next derivation if it has one, or else returns a part that must do so first. */
static wo_flex_item *find_next(wo_flex_workspace *workspace, wo_flex_item *item) {
    derivations *list = item->derivations;
    for (size_t known = list->found_count;
         !workspace->arena.failed && list->found_count == known;) {
        wo_flex_item *unsettled = add_successors(workspace, list);
        if (unsettled || workspace->arena.failed || !list->heap_count) return unsettled;
        unsettled = unsettled_part(list->candidates[wo_ranked_item(list->heap[0])]);
        if (unsettled) return unsettled;
        pop_candidate(workspace, item);
    }
    return NULL;
}

/* The items that wait are linked in a list, since a deep tree has too many for the call stack. */
const wo_flex_derivation *wo_flex_nth_derivation(wo_flex_workspace *workspace, wo_flex_item *item,
                                                 size_t rank) {
    if (!item->derivations) begin_list(workspace, item);
    while (!workspace->arena.failed && !is_settled(item, rank))
        for (wo_flex_item *working = item; working;) {
            wo_flex_item *part = find_next(workspace, working);
            if (part && !part->derivations) begin_list(workspace, part);
            if (workspace->arena.failed) return NULL;
            if (part) part->derivations->waiting = working;
            working = part ? part : working == item ? NULL : working->derivations->waiting;
        }
    return workspace->arena.failed ? NULL : found_at(item, rank);
}
