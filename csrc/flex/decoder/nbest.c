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
        size_t capacity = list->capacity = 2 * list->capacity + 4;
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

/* Finds the derivations of a candidate's two parts, and its score. Returns false if a part has no
 * derivation of the wanted rank. */
static bool find_parts(wo_flex_workspace *workspace, candidate wanted,
                       const wo_flex_derivation **parts, float *score) {
    *score = wanted.arc->score;
    for (size_t part = 0; part < 2; part++) {
        wo_flex_item *item = part_of(wanted.arc, part);
        if (!item) {
            parts[part] = NULL;
            if (wanted.ranks[part] > 0) return false;
            continue;
        }
        parts[part] = wo_flex_nth_derivation(workspace, item, wanted.ranks[part]);
        if (!parts[part]) return false;
        *score += parts[part]->score - item->score;
    }
    return true;
}

/* Queues the neighbours of the candidate that was popped last. The first rank rises only while the
 * second is 0, so no pair of ranks is reached twice. */
static void add_successors(wo_flex_workspace *workspace, derivations *list) {
    for (size_t part = list->last.ranks[1] > 0; list->last.arc && part < 2; part++) {
        candidate next = list->last;
        next.ranks[part]++;
        const wo_flex_derivation *parts[2];
        float score;
        if (find_parts(workspace, next, parts, &score))
            push_candidate(workspace, list, next, score);
    }
    list->last.arc = NULL;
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
    if (!find_parts(workspace, list->last, made.parts, &made.score)) return;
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
    derivations *list = item->derivations = WO_TAKE_ZEROED(&workspace->arena, derivations, 1);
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

const wo_flex_derivation *wo_flex_nth_derivation(wo_flex_workspace *workspace, wo_flex_item *item,
                                                 size_t rank) {
    if (!item->derivations) begin_list(workspace, item);
    derivations *list = item->derivations;
    while (!workspace->arena.failed && list->found_count <= rank) {
        add_successors(workspace, list);
        if (workspace->arena.failed || !list->heap_count) return NULL;
        pop_candidate(workspace, item);
    }
    return workspace->arena.failed ? NULL : list->found[rank];
}
