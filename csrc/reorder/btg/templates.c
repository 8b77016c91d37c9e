/* A node splits [p, q) at r, and nearly every template looks at only one or two of those places.
 * So the weights are summed once for each place and for each pair of places that the search
 * reaches, and only three lookups are left for each node. The table of templates is constant, so
 * the compiler unrolls it into straight runs of independent loads. */
#include "reorder/btg/templates.h"

#include "core/base/hash.h"
#include "core/classes/classes.h"
#include "core/formats/word.h"

/* A template is a set of words, and maybe the node's parent (the paper's o' and d). */
enum {
    BEFORE_P = 1 << 0,
    AT_P = 1 << 1,
    TWO_BEFORE_R = 1 << 2,
    BEFORE_R = 1 << 3,
    AT_R = 1 << 4,
    AFTER_R = 1 << 5,
    BEFORE_Q = 1 << 6,
    AT_Q = 1 << 7,
    PARENT = 1 << 8,
    WORDS = 8
};
enum { P = BEFORE_P | AT_P, R = TWO_BEFORE_R | BEFORE_R | AT_R | AFTER_R, Q = BEFORE_Q | AT_Q };

/* Each template applies to forms, to classes and to tags. */
static const unsigned TEMPLATES[] = {
    /* clang-format off */
    BEFORE_P, AT_P, BEFORE_R, AT_R, BEFORE_Q, AT_Q, AT_P | BEFORE_Q, BEFORE_R | AT_R,
    /* The paper's additional templates follow. */
    BEFORE_P | AT_P, AT_P | BEFORE_R, AT_P | AT_R,
    BEFORE_R | BEFORE_Q, AT_R | BEFORE_Q, BEFORE_Q | AT_Q,
    TWO_BEFORE_R | BEFORE_R | AT_R, AT_P | BEFORE_R | AT_R,
    BEFORE_R | AT_R | BEFORE_Q, BEFORE_R | AT_R | AFTER_R,
    AT_P | BEFORE_R | AT_R | BEFORE_Q,
    PARENT | AT_P, PARENT | BEFORE_R, PARENT | AT_R, PARENT | BEFORE_Q, PARENT | AT_P | BEFORE_Q,
    /* clang-format on */
};
enum { BASIC_TEMPLATES = 8, ALL_TEMPLATES = sizeof TEMPLATES / sizeof *TEMPLATES };

/* These templates look at no word. The first two are basic. */
enum { LENGTH, BALANCE, CHILD_LENGTHS, PARENT_TYPE, PARENT_AND_SIDE, SHAPES, BASIC_SHAPES = 2 };
enum { LONG_CHILD = 5 };

enum { FORM, CLASS, TAG, ATTRIBUTES };
_Static_assert(ATTRIBUTES *ALL_TEMPLATES + SHAPES <= BTG_MAX_FEATURES, "too many features");

/* The sums for the spans that start, or that end, at one place: by width, as far as `known`. */
typedef struct child_sums {
    btg_pair *by_width;
    size_t known;
} child_sums;

struct btg_features {
    const btg_pair *weights;
    unsigned shift;
    bool basic;
    size_t attributes;
    const uint64_t *hashes[ATTRIBUTES]; /* from word -1 to the word after the last */
    /* These are indexed by the position in the sentence, and then by the parent. */
    btg_pair (*at_p)[BTG_PARENTS], (*at_r)[BTG_PARENTS], (*at_q)[BTG_PARENTS];
    child_sums *left, *right;
};

typedef struct places {
    size_t p, r, q;
} places;

/* The hashes are random already, so a sum of multiples mixes them well enough. */
WO_INLINE size_t word_slot(const btg_features *f, unsigned template, size_t attribute, places at) {
    const size_t words[WORDS] = {at.p - 1, at.p,     at.r - 2, at.r - 1,
                                 at.r,     at.r + 1, at.q - 1, at.q};
    uint64_t key = wo_scramble(template);
#pragma GCC unroll 8
    for (unsigned i = 0; i < WORDS; i++)
        if (template >> i & 1) key += f->hashes[attribute][words[i] + 1] * (wo_scramble(i + 1) | 1);
    return key >> f->shift;
}

WO_INLINE size_t shape_slot(const btg_features *f, unsigned shape, places at, size_t parent) {
    size_t left = at.r - at.p, right = at.q - at.r;
    const size_t values[SHAPES] = {
        [LENGTH] = at.q - at.p,
        [BALANCE] = (left >= right) + (left > right),
        [CHILD_LENGTHS] = (left < LONG_CHILD ? left : LONG_CHILD) * (LONG_CHILD + 1) +
                          (right < LONG_CHILD ? right : LONG_CHILD),
        [PARENT_TYPE] = parent >= BTG_ON_RIGHT ? parent - BTG_TYPES : parent,
        [PARENT_AND_SIDE] = parent};
    return (wo_scramble(shape + 1) + values[shape] * 0x9e3779b97f4a7c15u) >> f->shift;
}

size_t wo_btg_node_slots(const btg_features *f, btg_node node, uint32_t slots[BTG_MAX_FEATURES]) {
    places at = {node.span.begin, node.split, node.span.end};
    size_t count = 0;
    for (unsigned shape = 0; shape < (f->basic ? BASIC_SHAPES : SHAPES); shape++)
        slots[count++] = (uint32_t)shape_slot(f, shape, at, node.span.parent);
    for (size_t a = 0; a < f->attributes; a++)
#pragma GCC unroll 24
        for (size_t t = 0; t < ALL_TEMPLATES; t++)
            if (t < BASIC_TEMPLATES || !f->basic)
                slots[count++] = (uint32_t)word_slot(f, TEMPLATES[t], a, at) +
                                 (TEMPLATES[t] & PARENT ? node.span.parent : 0);
    return count;
}

WO_INLINE unsigned group_of(unsigned template) {
    return (template & P ? P : 0) | (template & R ? R : 0) | (template & Q ? Q : 0) |
           (template & PARENT);
}

/* Sums the weights of the templates that look at just the places in `group`. */
WO_INLINE btg_pair sum_group(const btg_features *f, unsigned group, places at, size_t parent) {
    btg_pair sum = {0};
    for (size_t a = 0; a < f->attributes; a++)
#pragma GCC unroll 24
        for (size_t t = 0; t < ALL_TEMPLATES; t++)
            if (group_of(TEMPLATES[t]) == group && (t < BASIC_TEMPLATES || !f->basic))
                sum += f->weights[word_slot(f, TEMPLATES[t], a, at) + parent];
    return sum;
}

/* Asking for many weights before using any lets their cache misses overlap. */
WO_INLINE void prefetch_group(const btg_features *f, unsigned group, places at) {
    for (size_t a = 0; a < f->attributes; a++)
#pragma GCC unroll 24
        for (size_t t = 0; t < ALL_TEMPLATES; t++)
            if (group_of(TEMPLATES[t]) == group && (t < BASIC_TEMPLATES || !f->basic))
                __builtin_prefetch(&f->weights[word_slot(f, TEMPLATES[t], a, at)]);
}

WO_INLINE void prefetch_place(const btg_features *f, unsigned group, size_t place) {
    prefetch_group(f, group, (places){place, place, place});
    prefetch_group(f, group | PARENT, (places){place, place, place});
}

WO_INLINE void sum_place(const btg_features *f, unsigned group, size_t place,
                         btg_pair by_parent[BTG_PARENTS]) {
    places at = {place, place, place};
    btg_pair sum = sum_group(f, group, at, 0);
    for (size_t parent = 0; parent < BTG_PARENTS; parent++)
        by_parent[parent] = sum + sum_group(f, group | PARENT, at, parent);
}

WO_INLINE void prefetch_splits(const btg_features *f, size_t p, size_t q) {
    for (size_t r = p + 1; r < q; r++) prefetch_group(f, P | R | Q, (places){p, r, q});
    for (size_t width = f->left[p].known + 1; width < q - p; width++)
        prefetch_group(f, P | R, (places){p, p + width, q});
    for (size_t width = f->right[q].known + 1; width < q - p; width++)
        prefetch_group(f, R | Q, (places){p, q - width, q});
}

static void sum_children(btg_features *f, size_t p, size_t q) {
    child_sums *left = &f->left[p], *right = &f->right[q];
    for (size_t width = left->known + 1; width < q - p; width++) {
        left->by_width[width] = sum_group(f, P | R, (places){p, p + width, q}, 0);
        left->known = width;
    }
    for (size_t width = right->known + 1; width < q - p; width++) {
        right->by_width[width] = sum_group(f, R | Q, (places){p, q - width, q}, 0);
        right->known = width;
    }
}

void wo_btg_score_splits(void *features, btg_span span, float (*scores)[BTG_TYPES]) {
    btg_features *f = features;
    size_t p = span.begin, q = span.end, parent = span.parent;
    prefetch_splits(f, p, q);
    places at = {p, p, q};
    btg_pair whole = f->at_p[p][parent] + f->at_q[q][parent] + sum_group(f, P | Q, at, 0) +
                     sum_group(f, P | Q | PARENT, at, parent) +
                     f->weights[shape_slot(f, LENGTH, at, parent)];
    if (!f->basic)
        whole += f->weights[shape_slot(f, PARENT_TYPE, at, parent)] +
                 f->weights[shape_slot(f, PARENT_AND_SIDE, at, parent)];
    sum_children(f, p, q);
    for (at.r = p + 1; at.r < q; at.r++) {
        btg_pair sum = whole + f->at_r[at.r][parent] + f->left[p].by_width[at.r - p] +
                       f->right[q].by_width[q - at.r] + sum_group(f, P | R | Q, at, 0) +
                       f->weights[shape_slot(f, BALANCE, at, parent)];
        if (!f->basic) sum += f->weights[shape_slot(f, CHILD_LENGTHS, at, parent)];
        memcpy(scores[at.r - p - 1], &sum, sizeof sum);
    }
}

static void hash_words(const btg_linear *model, const wo_sentence *sentence, uint64_t *hashes,
                       btg_features *f) {
    size_t length = sentence->length;
    for (size_t a = 0; a < f->attributes; a++, hashes += length + 2) {
        f->hashes[a] = hashes;
        hashes[0] = hashes[length + 1] = wo_hash_pair(ATTRIBUTES, a);
        for (size_t i = 0; i < length; i++) {
            uint64_t value = a == CLASS
                                 ? wo_class_of(&model->classes, f->hashes[FORM][i + 1])
                                 : wo_word_hash((a == TAG ? sentence->tags : sentence->words)[i]);
            hashes[i + 1] = a == FORM ? value : wo_hash_pair(a, value);
        }
    }
}

btg_features *wo_btg_features(const btg_linear *model, const wo_sentence *sentence,
                              wo_arena *arena) {
    size_t length = sentence->length, ends = length + 1;
    btg_features *f = WO_TAKE(arena, btg_features, 1);
    uint64_t *hashes = WO_TAKE(arena, uint64_t, ATTRIBUTES * (length + 2));
    btg_pair(*by_place)[BTG_PARENTS] = wo_arena_take(arena, 3 * ends, sizeof *by_place);
    child_sums *children = WO_TAKE(arena, child_sums, 2 * ends);
    btg_pair *sums = WO_TAKE(arena, btg_pair, ends * length);
    if (arena->failed) return NULL;
    *f = (btg_features){.weights = model->weights,
                        .shift = 64 - model->bits,
                        .basic = model->basic,
                        .attributes = model->tags ? ATTRIBUTES : TAG,
                        .at_p = by_place,
                        .at_r = by_place + ends,
                        .at_q = by_place + 2 * ends,
                        .left = children,
                        .right = children + ends};
    hash_words(model, sentence, hashes, f);
    for (size_t place = 1; place < length; place++) {
        prefetch_place(f, P, place);
        prefetch_place(f, R, place);
        prefetch_place(f, Q, place);
    }
    for (size_t place = 0; place <= length; place++, sums += length) {
        if (place < length) sum_place(f, P, place, f->at_p[place]);
        if (place > 0 && place < length) sum_place(f, R, place, f->at_r[place]);
        if (place > 0) sum_place(f, Q, place, f->at_q[place]);
        f->left[place] = (child_sums){sums, 0};
        f->right[place] = (child_sums){sums + length - place, 0};
    }
    return f;
}
