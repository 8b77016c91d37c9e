/* A word's properties are hashed once for the sentence, and for a pair they are only rotated, by an
 * amount that tells the places apart. A feature's key is the sum of its atoms' hashes, so a
 * conjunction costs a few additions. */
#include "reorder/dep/features.h"

#include "core/base/hash.h"
#include "core/classes/classes.h"
#include "core/formats/word.h"
#include "reorder/dep/punctuation.h"

/* An atom is a measure of the pair, or a property of the word in some place. Model files depend on
 * the order of these three lists. */
enum { A_DISTANCE, B_DISTANCE, A_SIZE, B_SIZE, GAP_SIZE, A_SIDE, B_SIDE, MEASURES };
enum { LABEL, TAG, CLASS, WORD, FORM, PROPERTIES };
enum {
    A,
    B,
    A_LEFT,
    A_RIGHT,
    B_LEFT,
    B_RIGHT,
    GAP_LEFT,
    GAP_RIGHT,
    HEAD,
    A_INNER,
    B_INNER,
    A_BEFORE,
    B_AFTER,
    A_PREVIOUS,
    A_NEXT,
    B_PREVIOUS,
    B_NEXT,
    PLACES
};

static const char *const MEASURE_NAMES[MEASURES] = {"a.distance", "b.distance", "a.size", "b.size",
                                                    "gap.size",   "a.side",     "b.side"};
static const char *const PROPERTY_NAMES[PROPERTIES] = {"label", "tag", "class", "word", "form"};
static const char *const PLACE_NAMES[PLACES] = {
    "a",        "b",          "a.left", "a.right",    "b.left",  "b.right",
    "gap.left", "gap.right",  "head",   "a.inner",    "b.inner", "a.before",
    "b.after",  "a.previous", "a.next", "b.previous", "b.next"};

enum {
    FIRST_MEASURE = 1,
    FIRST_PROPERTY = FIRST_MEASURE + MEASURES,
    SIDES = FIRST_PROPERTY + PLACES * PROPERTIES,
    A_ROLE,
    B_ROLE,
    ATOMS
};
/* The atoms from SIDES on have names for values, and serve the models that treebanks give. */
static const char *const NAMED_ATOMS[ATOMS - SIDES] = {"sides", "a.role", "b.role"};
static const char *const SIDE_NAMES[] = {"left,left", "left,head", "left,right", "head,right",
                                         "right,right"};
enum { NOWHERE = -1, MAX_DISTANCE = 4 };

typedef struct wo_dep_word {
    uint64_t properties[PROPERTIES];
} wo_dep_word;

typedef struct description {
    int32_t measures[MEASURES], places[PLACES];
} description;

uint8_t wo_dep_find_atom(const char *name) {
    for (size_t m = 0; m < MEASURES; m++)
        if (strcmp(name, MEASURE_NAMES[m]) == 0) return (uint8_t)(FIRST_MEASURE + m);
    for (size_t atom = SIDES; atom < ATOMS; atom++)
        if (strcmp(name, NAMED_ATOMS[atom - SIDES]) == 0) return (uint8_t)atom;
    const char *dot = strrchr(name, '.');
    for (size_t i = 0; dot && i < PLACES * PROPERTIES; i++)
        if (wo_text_is((wo_text){name, (size_t)(dot - name)}, PLACE_NAMES[i / PROPERTIES]) &&
            strcmp(dot + 1, PROPERTY_NAMES[i % PROPERTIES]) == 0)
            return (uint8_t)(FIRST_PROPERTY + i);
    return 0;
}

bool wo_dep_templates_are_valid(const wo_dep_template *templates, size_t count) {
    for (size_t t = 0; t < count; t++)
        for (size_t i = 0; i < WO_DEP_MAX_ATOMS; i++)
            if (templates[t].atoms[i] >= ATOMS) return false;
    return count <= WO_DEP_MAX_TEMPLATES;
}

bool wo_dep_uses_roles(const wo_dep_template *templates, size_t count) {
    for (size_t t = 0; t < count; t++)
        for (size_t i = 0; i < WO_DEP_MAX_ATOMS; i++)
            if (templates[t].atoms[i] >= SIDES) return true;
    return false;
}

static bool is_frequent(const wo_dep_features *features, uint64_t form) {
    return wo_map_get(&features->vocabulary, form) != WO_ABSENT;
}

static wo_dep_word hash_properties(wo_dep_word word) {
    for (size_t property = 0; property < PROPERTIES; property++)
        word.properties[property] =
            wo_hash_pair(FIRST_PROPERTY + property, word.properties[property]);
    return word;
}

bool wo_dep_prepare(const wo_dep_features *features, const wo_sentence *source, wo_arena *arena,
                    wo_dep_sentence *sentence) {
    wo_dep_word *words = WO_TAKE(arena, wo_dep_word, source->length + 1);
    if (!words) return false;
    *words++ = hash_properties((wo_dep_word){0}); /* at NOWHERE */
    for (size_t i = 0; i < source->length; i++) {
        uint64_t form = wo_word_hash(source->words[i]);
        uint64_t word_class = 1 + (uint64_t)wo_class_of(&features->classes, form);
        wo_dep_word word = {{[LABEL] = wo_word_hash(source->relations[i]),
                             [TAG] = source->tags ? wo_word_hash(source->tags[i]) : 0,
                             [CLASS] = word_class,
                             [WORD] = is_frequent(features, form) ? form : word_class,
                             [FORM] = form}};
        words[i] = hash_properties(word);
    }
    *sentence = (wo_dep_sentence){.features = features, .source = source, .words = words};
    const int32_t *closing_marks = features->by_roles ? wo_dep_closing_marks(source, arena) : NULL;
    return wo_dep_build_tree(source->heads, closing_marks, source->length, arena, &sentence->tree);
}

static int32_t clamp(int32_t value) {
    return value < -MAX_DISTANCE ? -MAX_DISTANCE : value > MAX_DISTANCE ? MAX_DISTANCE : value;
}

/* Rounds a size down to a power of two, and to at most 16. */
static int32_t bucket(int32_t size) {
    return size >= 16 ? 16 : 1 << (31 - __builtin_clz((unsigned)size));
}

/* Returns the head of the largest dependent, such as a preposition's object. */
static int32_t inner_word(const wo_dep_node *node) {
    int32_t word = NOWHERE, largest = 0;
    for (uint32_t i = 0; i < node->count; i++) {
        const wo_dep_node *child = node->children[i];
        if (child->head == node->head || child->end - child->begin < largest) continue;
        word = child->head;
        largest = child->end - child->begin;
    }
    return word;
}

static description describe(const wo_sentence *source, wo_dep_pair pair) {
    const wo_dep_node *node = pair.node, *a = node->children[pair.a], *b = node->children[pair.b];
    int32_t head_child = -1;
    for (uint32_t i = 0; i < node->count; i++)
        if (node->children[i]->head == node->head) head_child = (int32_t)i;
    bool gap = a->end < b->begin;
    return (description){
        .measures = {[A_DISTANCE] = clamp((int32_t)pair.a - head_child),
                     [B_DISTANCE] = clamp((int32_t)pair.b - head_child),
                     [A_SIZE] = bucket(a->end - a->begin),
                     [B_SIZE] = bucket(b->end - b->begin),
                     [GAP_SIZE] = clamp((int32_t)(pair.b - pair.a - 1)),
                     [A_SIDE] = (a->head > node->head) - (a->head < node->head),
                     [B_SIDE] = (b->head > node->head) - (b->head < node->head)},
        .places = {[A] = a->head,
                   [B] = b->head,
                   [A_LEFT] = a->begin,
                   [A_RIGHT] = a->end - 1,
                   [B_LEFT] = b->begin,
                   [B_RIGHT] = b->end - 1,
                   [GAP_LEFT] = gap ? a->end : NOWHERE,
                   [GAP_RIGHT] = gap ? b->begin - 1 : NOWHERE,
                   [HEAD] = node->head,
                   [A_INNER] = inner_word(a),
                   [B_INNER] = inner_word(b),
                   [A_BEFORE] = a->begin - 1,
                   [B_AFTER] = (size_t)b->end < source->length ? b->end : NOWHERE,
                   [A_PREVIOUS] = pair.a ? node->children[pair.a - 1]->head : NOWHERE,
                   [A_NEXT] = node->children[pair.a + 1]->head,
                   [B_PREVIOUS] = node->children[pair.b - 1]->head,
                   [B_NEXT] =
                       pair.b + 1 < node->count ? node->children[pair.b + 1]->head : NOWHERE}};
}

/* Among its own dependents a word is labelled `head`. Its relation belongs to the node above. */
static bool is_labelled_head(const description *pair, size_t place) {
    return place != HEAD && pair->places[place] != NOWHERE &&
           pair->places[place] == pair->places[HEAD];
}

static uint64_t rotate(uint64_t x, unsigned bits) { return x << bits | x >> (-bits & 63); }

static wo_text base_relation(const wo_sentence *source, int32_t word) {
    return (wo_text){source->relations[word], strcspn(source->relations[word], ":")};
}

static bool is_punctuation(const wo_sentence *source, const wo_dep_node *node, uint32_t child) {
    int32_t word = node->children[child]->head;
    return word != node->head && wo_text_is(base_relation(source, word), "punct");
}

static wo_text role_of(const wo_sentence *source, const wo_dep_node *node, uint32_t child) {
    if (node->children[child]->head == node->head) return wo_text_of("head");
    if (!is_punctuation(source, node, child))
        return base_relation(source, node->children[child]->head);
    uint32_t first = child, end = child + 1;
    while (first && is_punctuation(source, node, first - 1)) first--;
    while (end < node->count && is_punctuation(source, node, end)) end++;
    return wo_text_of(!first || end == node->count ? "edge" : "punct");
}

static wo_text named_value(const wo_sentence *source, wo_dep_pair pair,
                           const description *described, size_t atom) {
    if (atom != SIDES) return role_of(source, pair.node, atom == A_ROLE ? pair.a : pair.b);
    return wo_text_of(SIDE_NAMES[2 + described->measures[A_SIDE] + described->measures[B_SIDE]]);
}

static uint64_t named_key(size_t atom, wo_text value) {
    return wo_hash_pair(atom, wo_hash_text(value));
}

uint64_t wo_dep_atom_key(uint8_t atom, const char *value) {
    if (atom >= SIDES) return named_key(atom, wo_text_of(value));
    unsigned place = (atom - FIRST_PROPERTY) / PROPERTIES,
             property = (atom - FIRST_PROPERTY) % PROPERTIES;
    return rotate(wo_hash_pair(FIRST_PROPERTY + property, wo_word_hash(value)), 3 * place);
}

void wo_dep_pair_keys(const wo_dep_sentence *sentence, wo_dep_pair pair, uint64_t *keys) {
    description described = describe(sentence->source, pair);
    uint64_t hashes[ATOMS];
    hashes[0] = 0;
    for (size_t m = 0; m < MEASURES; m++)
        hashes[FIRST_MEASURE + m] =
            wo_hash_pair(FIRST_MEASURE + m, (uint64_t)described.measures[m]);
    for (unsigned place = 0; place < PLACES; place++) {
        wo_dep_word word = sentence->words[described.places[place]];
        if (is_labelled_head(&described, place))
            word.properties[LABEL] = wo_hash_pair(FIRST_PROPERTY + LABEL, 1);
        for (size_t property = 0; property < PROPERTIES; property++)
            hashes[FIRST_PROPERTY + place * PROPERTIES + property] =
                rotate(word.properties[property], 3 * place);
    }
    const wo_dep_features features = *sentence->features;
    for (size_t atom = SIDES; features.by_roles && atom < ATOMS; atom++)
        hashes[atom] = named_key(atom, named_value(sentence->source, pair, &described, atom));
    for (size_t t = 0; t < features.template_count; t++) {
        uint64_t key = 0;
        for (size_t i = 0; i < WO_DEP_MAX_ATOMS; i++) key += hashes[features.templates[t].atoms[i]];
        keys[t] = key;
    }
}

static void put_property(wo_buffer *out, const wo_dep_sentence *sentence, const description *pair,
                         size_t place, size_t property) {
    const wo_sentence *source = sentence->source;
    int32_t at = pair->places[place];
    uint64_t form = at == NOWHERE ? 0 : wo_word_hash(source->words[at]);
    if (at == NOWHERE || (property == TAG && !source->tags)) {
        wo_put_string(out, "<none>");
    } else if (property == LABEL) {
        wo_put_token(out, is_labelled_head(pair, place) ? "head" : source->relations[at]);
    } else if (property == TAG) {
        wo_put_token(out, source->tags[at]);
    } else if (property == FORM || (property == WORD && is_frequent(sentence->features, form))) {
        wo_put_token(out, source->words[at]);
    } else {
        wo_put_char(out, '<');
        wo_put_integer(out, wo_class_of(&sentence->features->classes, form));
        wo_put_char(out, '>');
    }
}

void wo_dep_put_feature(wo_buffer *out, const wo_dep_sentence *sentence, wo_dep_pair pair,
                        wo_dep_template conjunction) {
    description described = describe(sentence->source, pair);
    if (!conjunction.atoms[0]) wo_put_string(out, "bias");
    for (size_t i = 0; i < WO_DEP_MAX_ATOMS && conjunction.atoms[i]; i++) {
        size_t atom = conjunction.atoms[i];
        if (i) wo_put_char(out, ' ');
        if (atom < FIRST_PROPERTY) {
            wo_put_string(out, MEASURE_NAMES[atom - FIRST_MEASURE]);
            wo_put_char(out, '=');
            wo_put_integer(out, described.measures[atom - FIRST_MEASURE]);
            continue;
        }
        if (atom >= SIDES) {
            wo_put_string(out, NAMED_ATOMS[atom - SIDES]);
            wo_put_char(out, '=');
            wo_put_text(out, named_value(sentence->source, pair, &described, atom));
            continue;
        }
        size_t place = (atom - FIRST_PROPERTY) / PROPERTIES;
        size_t property = (atom - FIRST_PROPERTY) % PROPERTIES;
        wo_put_string(out, PLACE_NAMES[place]);
        wo_put_char(out, '.');
        wo_put_string(out, PROPERTY_NAMES[property]);
        wo_put_char(out, '=');
        put_property(out, sentence, &described, place, property);
    }
}
