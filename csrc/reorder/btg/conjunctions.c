/* The templates are constant, so the compiler unrolls them into straight code. All of a sentence's
 * slots are found before any is read, which lets the cache misses overlap. */
#include "reorder/btg/conjunctions.h"

#include "core/base/hash.h"

/* The words that a template may look at: the anchors of network.h, and these. */
enum { BEFORE = BTG_ANCHORS, SECOND, LAST_BUT_ONE, AFTER, PLACES };
/* A template may also test one of these properties of the span itself. */
enum { NOTHING, SIZE, SHAPE, PROPERTIES };
enum { MAX_SIZE = 6, PREFETCH_DISTANCE = 4 };

typedef struct template {
    unsigned needs, property;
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
_Static_assert(COUNT(SPANS) <= BTG_MAX_SLOTS, "a feature group has too few slots");

typedef struct span_context {
    const btg_word *words[PLACES];
    uint64_t properties[PROPERTIES];
} span_context;

/* Finds the slot of each template's feature by multiply-shift hashing, with different multipliers
 * for each template. `salt` keeps the three lists of templates apart. */
WO_INLINE void fill_group(const btg_network *network, const template *templates, size_t count,
                          uint64_t salt, const span_context *span, btg_feature_group *group) {
    unsigned bank_bits = network->slot_bits - 2, needs = network->needs;
    _Static_assert(BTG_BANKS == 1 << 2, "two bits choose the bank");
    uint32_t filled = 0;
#pragma GCC unroll 32
    for (size_t t = 0; t < count; t++) {
        if (templates[t].needs & ~needs) continue;
        uint64_t seed = wo_hash_pair(salt, t);
        uint64_t key =
            seed + span->properties[templates[t].property] * wo_hash_pair(seed, PROPERTIES);
#pragma GCC unroll 3
        for (size_t a = 0; a < COUNT(templates->atoms); a++)
            if (templates[t].atoms[a].used)
                key += span->words[templates[t].atoms[a].place]
                           ->rows[templates[t].atoms[a].attribute] *
                       wo_hash_pair(seed, a);
        group->slots[filled] =
            filled % BTG_BANKS << bank_bits | (uint32_t)(key >> (64 - bank_bits));
        filled++;
    }
    group->count = filled;
}

WO_INLINE span_context context_of(const btg_word *words, size_t first, size_t last) {
    size_t size = last + 1 - first;
    return (span_context){{[BEFORE] = words + first - 1,
                           [BTG_FIRST] = words + first,
                           [SECOND] = words + first + 1,
                           [LAST_BUT_ONE] = words + last - 1,
                           [BTG_LAST] = words + last,
                           [AFTER] = words + last + 1},
                          {[NOTHING] = size == 1, [SIZE] = size < MAX_SIZE ? size : MAX_SIZE}};
}

void wo_btg_find_slots(const btg_network *network, const btg_word *words, const btg_syntax *syntax,
                       size_t length, btg_feature_group *groups) {
    btg_feature_group *next = groups + 2 * length;
    for (size_t first = 0; first < length; first++) {
        span_context word = context_of(words, first, first);
        fill_group(network, STARTS, COUNT(STARTS), 1, &word, &groups[first]);
        fill_group(network, ENDS, COUNT(ENDS), 2, &word, &groups[length + first]);
        for (size_t last = first; last < length && last - first < btg_short_span(network); last++) {
            span_context span = context_of(words, first, last);
            btg_syntax tree = syntax ? syntax[last - first] : (btg_syntax){0};
            span.words[BTG_ANCESTOR] = words + tree.ancestor;
            span.words[BTG_TOWARDS_FIRST] = words + tree.towards_first;
            span.words[BTG_TOWARDS_LAST] = words + tree.towards_last;
            span.properties[SHAPE] = 2u * tree.shape + (first == last);
            fill_group(network, SPANS, COUNT(SPANS), 3, &span, next++);
        }
        if (syntax) syntax += length - first;
    }
}

/* The vectors are explicit, since gcc merges two rounds of a plain loop into scalar code. */
WO_INLINE void score_quantised(const btg_quantised_slot *slots, btg_feature_group *group) {
    typedef int16_t shorts __attribute__((vector_size(2 * BTG_ROLES)));
    shorts sums = {0};
    for (size_t i = 0; i < group->count; i++) {
        const int8_t *w = slots[group->slots[i]];
        sums += (shorts){w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7]};
    }
    WO_EACH_LANE(group->scores, (float)sums[lane] / BTG_QUANTISATION_SCALE);
}

WO_INLINE void score_in_training(const btg_training_slot *slots, btg_feature_group *group) {
    wo_floats sums = {0};
    for (size_t i = 0; i < group->count; i++) sums += WO_AT(slots[group->slots[i]].weights);
    WO_AT(group->scores) = sums;
}

WO_KERNEL(wo_btg_score_feature_groups,
          (const btg_network *network, btg_feature_group *groups, size_t count),
          (network, groups, count)) {
    for (size_t s = 0; s < count; s++) {
        const btg_feature_group *ahead =
            &groups[s + PREFETCH_DISTANCE < count ? s + PREFETCH_DISTANCE : s];
        if (network->training_slots) {
            for (size_t i = 0; i < ahead->count; i++)
                __builtin_prefetch(network->training_slots + ahead->slots[i]);
            score_in_training(network->training_slots, &groups[s]);
        } else {
            for (size_t i = 0; i < ahead->count; i++)
                __builtin_prefetch(network->slots + ahead->slots[i]);
            score_quantised(network->slots, &groups[s]);
        }
    }
}
