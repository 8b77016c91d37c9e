/* The templates are constant, so the compiler unrolls them into straight code. All of a sentence's
 * slots are found before any is read, which lets the cache misses overlap. */
#include "reorder/btg/conjunctions.h"

#include "core/base/hash.h"

/* The words that a template may look at: the anchors of network.h, and these. */
enum { BEFORE = BTG_ANCHORS, SECOND, LAST_BUT_ONE, AFTER, PLACES };
/* What it may know of the span itself. */
enum { NOTHING, SIZE, SHAPE, FACTS };
enum { LARGEST_SIZE = 6, SITES_AHEAD = 4 };

typedef struct template {
    unsigned needs, fact;
    struct {
        unsigned used, place, attribute;
    } atoms[3];
}
template;

/* clang-format off */
#define FORM(place) {true, place, BTG_FORM}
#define CLASS(place) {true, place, BTG_CLASS}
#define TAG(place) {true, place, BTG_TAG}
#define RELATION(place) {true, place, BTG_RELATION}
#define PAIRS(a, b) \
    {0, NOTHING, {FORM(a), FORM(b)}}, \
    {0, NOTHING, {CLASS(a), CLASS(b)}}, \
    {WO_TAGS, NOTHING, {TAG(a), TAG(b)}}

static const template STARTS[] = {PAIRS(BEFORE, BTG_FIRST), PAIRS(BTG_FIRST, SECOND)};
static const template ENDS[] = {PAIRS(BTG_LAST, AFTER), PAIRS(LAST_BUT_ONE, BTG_LAST)};
static const template SPANS[] = {
    PAIRS(BTG_FIRST, BTG_LAST), PAIRS(BTG_FIRST, AFTER), PAIRS(BEFORE, BTG_LAST),
    {0, SIZE, {FORM(BTG_FIRST)}},
    {0, SIZE, {FORM(BTG_LAST)}},
    {WO_TAGS, SIZE, {TAG(BTG_FIRST)}},
    {WO_TAGS, SIZE, {TAG(BTG_LAST)}},
    {WO_TREE, SHAPE, {FORM(BTG_ANCESTOR)}},
    {WO_TREE, SHAPE, {RELATION(BTG_ANCESTOR), TAG(BTG_ANCESTOR)}},
    {WO_TREE, SHAPE, {RELATION(BTG_TOWARDS_FIRST), RELATION(BTG_TOWARDS_LAST)}},
    {WO_TREE, NOTHING, {RELATION(BTG_TOWARDS_FIRST), RELATION(BTG_TOWARDS_LAST), TAG(BTG_ANCESTOR)}},
    {WO_TREE, NOTHING, {RELATION(BTG_TOWARDS_FIRST), RELATION(BTG_TOWARDS_LAST), FORM(BTG_ANCESTOR)}},
    {WO_TREE, NOTHING, {FORM(BTG_TOWARDS_FIRST), RELATION(BTG_TOWARDS_LAST), TAG(BTG_ANCESTOR)}},
    {WO_TREE, NOTHING, {RELATION(BTG_TOWARDS_FIRST), FORM(BTG_TOWARDS_LAST), TAG(BTG_ANCESTOR)}},
    {WO_TREE, NOTHING, {TAG(BTG_TOWARDS_FIRST), TAG(BTG_TOWARDS_LAST), TAG(BTG_ANCESTOR)}},
    {WO_TREE, NOTHING, {FORM(BTG_TOWARDS_FIRST), FORM(BTG_TOWARDS_LAST)}},
    {WO_TREE, NOTHING, {FORM(BTG_ANCESTOR), FORM(BTG_FIRST)}},
};
/* clang-format on */

#define COUNT(templates) (sizeof(templates) / sizeof *(templates))
_Static_assert(COUNT(SPANS) <= BTG_MOST_SLOTS, "a site has too few slots");

typedef struct view {
    const btg_word *words[PLACES];
    uint64_t facts[FACTS];
} view;

/* Multiply-shift hashing, with other multipliers for each template. `salt` tells lists apart. */
WO_INLINE void fill_site(const btg_network *network, const template *templates, size_t count,
                         uint64_t salt, const view *span, btg_site *site) {
    unsigned bank_bits = network->slot_bits - 2, needs = network->needs;
    _Static_assert(BTG_BANKS == 1 << 2, "two bits choose the bank");
    uint32_t filled = 0;
#pragma GCC unroll 32
    for (size_t t = 0; t < count; t++) {
        if (templates[t].needs & ~needs) continue;
        uint64_t seed = wo_hash_pair(salt, t);
        uint64_t key = seed + span->facts[templates[t].fact] * wo_hash_pair(seed, FACTS);
#pragma GCC unroll 3
        for (size_t a = 0; a < COUNT(templates->atoms); a++)
            if (templates[t].atoms[a].used)
                key += span->words[templates[t].atoms[a].place]
                           ->rows[templates[t].atoms[a].attribute] *
                       wo_hash_pair(seed, a);
        site->slots[filled] = filled % BTG_BANKS << bank_bits | (uint32_t)(key >> (64 - bank_bits));
        filled++;
    }
    site->count = filled;
}

WO_INLINE view view_of(const btg_word *words, size_t first, size_t last) {
    size_t size = last + 1 - first;
    return (view){{[BEFORE] = words + first - 1,
                   [BTG_FIRST] = words + first,
                   [SECOND] = words + first + 1,
                   [LAST_BUT_ONE] = words + last - 1,
                   [BTG_LAST] = words + last,
                   [AFTER] = words + last + 1},
                  {[NOTHING] = size == 1, [SIZE] = size < LARGEST_SIZE ? size : LARGEST_SIZE}};
}

void wo_btg_find_slots(const btg_network *network, const btg_word *words, const btg_syntax *syntax,
                       size_t length, btg_site *sites) {
    btg_site *next = sites + 2 * length;
    for (size_t first = 0; first < length; first++) {
        view word = view_of(words, first, first);
        fill_site(network, STARTS, COUNT(STARTS), 1, &word, &sites[first]);
        fill_site(network, ENDS, COUNT(ENDS), 2, &word, &sites[length + first]);
        for (size_t last = first; last < length && last - first < BTG_SHORT_SPAN; last++) {
            view span = view_of(words, first, last);
            btg_syntax tree = syntax ? syntax[last - first] : (btg_syntax){0};
            span.words[BTG_ANCESTOR] = words + tree.ancestor;
            span.words[BTG_TOWARDS_FIRST] = words + tree.towards_first;
            span.words[BTG_TOWARDS_LAST] = words + tree.towards_last;
            span.facts[SHAPE] = 2u * tree.shape + (first == last);
            fill_site(network, SPANS, COUNT(SPANS), 3, &span, next++);
        }
        if (syntax) syntax += length - first;
    }
}

WO_INLINE void score_stored(const btg_stored_slot *slots, btg_site *site) {
    int16_t sums[BTG_ROLES] = {0};
    for (size_t i = 0; i < site->count; i++) {
        const int8_t *weights = slots[site->slots[i]];
        WO_EACH_LANE(sums, (int16_t)(sums[lane] + weights[lane]));
    }
    WO_EACH_LANE(site->scores, (float)sums[lane] / BTG_STEPS_PER_BIT);
}

WO_INLINE void score_learning(const btg_learning_slot *slots, btg_site *site) {
    wo_floats sums = {0};
    for (size_t i = 0; i < site->count; i++) sums += WO_AT(slots[site->slots[i]].weights);
    WO_AT(site->scores) = sums;
}

WO_KERNEL(wo_btg_score_sites, (const btg_network *network, btg_site *sites, size_t count),
          (network, sites, count)) {
    for (size_t s = 0; s < count; s++) {
        const btg_site *ahead = &sites[s + SITES_AHEAD < count ? s + SITES_AHEAD : s];
        if (network->learning_slots) {
            for (size_t i = 0; i < ahead->count; i++)
                __builtin_prefetch(network->learning_slots + ahead->slots[i]);
            score_learning(network->learning_slots, &sites[s]);
        } else {
            for (size_t i = 0; i < ahead->count; i++)
                __builtin_prefetch(network->slots + ahead->slots[i]);
            score_stored(network->slots, &sites[s]);
        }
    }
}
