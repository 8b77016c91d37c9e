/* A feature template joins an atom of each end (its word, tag, neighbours' tags and so on) with an
 * atom of the pair (direction, distance, the path between them in the tree). Its hash is the sum of
 * three parts. The ends' parts are worked out once for each word, as rows with a column for each
 * template, so an edge costs one vector sum and the weight look-ups. */
#include "reorder/edges/features.h"

#include "core/base/hash.h"
#include "core/formats/word.h"

/* Without tags, a word's last letters stand in for its tag. */
typedef enum end_atom {
    ANY,
    WORD,
    TAG,
    RELATION,
    TAG_RELATION,
    WORD_RELATION,
    PREVIOUS_TAG,
    NEXT_TAG,
    BOTH_TAGS,
    PREVIOUS_WORD,
    NEXT_WORD, /* The atoms from PREVIOUS_TAG to here include the word's own tag. */
    WORD_BEFORE,
    WORD_AFTER, /* This and WORD_BEFORE include the word itself. */
    PLACE,      /* near which end, with the tag */
    HEAD_TAG,
    HEAD_WORD,
    HEAD_RELATION, /* The three HEAD_ atoms include the word's own relation. */
    OPENS,
    CLOSES,     /* the largest subtree that starts or ends here, with the tag */
    DEPENDENTS, /* the relations below it, with the tag */
    END_ATOMS
} end_atom;

typedef enum pair_atom {
    NOTHING,
    DIRECTION,
    DISTANCE,
    BETWEEN,
    STEPS,        /* up and down the tree */
    BRANCHES,     /* the relations by which the ends hang from their common ancestor */
    ANCESTOR_TAG, /* those, and the ancestor's tag */
    ANCESTOR_WORD,
    BOUNDARIES, /* the branches, and where in its branch each end lies */
    PATH,       /* every relation on the way */
    PAIR_ATOMS
} pair_atom;

typedef struct template {
    uint8_t from, to, pair;
}
template;

/* Those that need no tree come first. */
static const template templates[] = {
    {ANY, ANY, DISTANCE},
    {TAG, ANY, DISTANCE},
    {ANY, TAG, DISTANCE},
    {WORD, ANY, DISTANCE},
    {ANY, WORD, DISTANCE},
    {WORD, ANY, DIRECTION},
    {ANY, WORD, DIRECTION},
    {TAG, TAG, NOTHING},
    {TAG, TAG, DIRECTION},
    {TAG, TAG, DISTANCE},
    {WORD, TAG, DIRECTION},
    {TAG, WORD, DIRECTION},
    {WORD, TAG, DISTANCE},
    {TAG, WORD, DISTANCE},
    {WORD, WORD, DIRECTION},
    {WORD, WORD, DISTANCE},
    {PREVIOUS_TAG, TAG, DISTANCE},
    {NEXT_TAG, TAG, DISTANCE},
    {TAG, PREVIOUS_TAG, DISTANCE},
    {TAG, NEXT_TAG, DISTANCE},
    {PREVIOUS_TAG, PREVIOUS_TAG, DIRECTION},
    {PREVIOUS_TAG, NEXT_TAG, DIRECTION},
    {NEXT_TAG, PREVIOUS_TAG, DIRECTION},
    {NEXT_TAG, NEXT_TAG, DIRECTION},
    {BOTH_TAGS, ANY, DISTANCE},
    {ANY, BOTH_TAGS, DISTANCE},
    {PREVIOUS_WORD, ANY, DISTANCE},
    {NEXT_WORD, ANY, DISTANCE},
    {ANY, PREVIOUS_WORD, DISTANCE},
    {ANY, NEXT_WORD, DISTANCE},
    {PREVIOUS_WORD, TAG, DIRECTION},
    {NEXT_WORD, TAG, DIRECTION},
    {TAG, PREVIOUS_WORD, DIRECTION},
    {TAG, NEXT_WORD, DIRECTION},
    {WORD_BEFORE, ANY, DISTANCE},
    {WORD_AFTER, ANY, DISTANCE},
    {ANY, WORD_BEFORE, DISTANCE},
    {ANY, WORD_AFTER, DISTANCE},
    {PLACE, PLACE, DIRECTION},
    {PLACE, WORD, DIRECTION},
    {WORD, PLACE, DIRECTION},
    {TAG, TAG, BETWEEN},
    {ANY, ANY, BETWEEN},
#define WITHOUT_TREE 43
    {RELATION, RELATION, DISTANCE},
    {TAG_RELATION, TAG_RELATION, DIRECTION},
    {WORD_RELATION, RELATION, DIRECTION},
    {RELATION, WORD_RELATION, DIRECTION},
    {HEAD_TAG, HEAD_TAG, DIRECTION},
    {HEAD_WORD, TAG, DIRECTION},
    {TAG, HEAD_WORD, DIRECTION},
    {HEAD_RELATION, HEAD_RELATION, DIRECTION},
    {CLOSES, OPENS, DIRECTION},
    {OPENS, CLOSES, DIRECTION},
    {CLOSES, TAG, DISTANCE},
    {TAG, OPENS, DISTANCE},
    {WORD, OPENS, DIRECTION},
    {CLOSES, WORD, DIRECTION},
    {DEPENDENTS, RELATION, STEPS},
    {RELATION, DEPENDENTS, STEPS},
    {TAG, TAG, STEPS},
    {RELATION, RELATION, STEPS},
    {WORD, ANY, STEPS},
    {ANY, WORD, STEPS},
    {WORD, RELATION, STEPS},
    {RELATION, WORD, STEPS},
    {TAG, TAG, BRANCHES},
    {WORD, ANY, BRANCHES},
    {ANY, WORD, BRANCHES},
    {ANY, ANY, ANCESTOR_TAG},
    {RELATION, RELATION, ANCESTOR_TAG},
    {ANY, ANY, ANCESTOR_WORD},
    {ANY, ANY, BOUNDARIES},
    {TAG, ANY, BOUNDARIES},
    {ANY, TAG, BOUNDARIES},
    {TAG, TAG, BOUNDARIES},
    {ANY, ANY, PATH},
    {TAG, TAG, PATH},
    {WORD, ANY, PATH},
    {ANY, WORD, PATH},
};
enum { TEMPLATES = sizeof templates / sizeof *templates, MAX_BETWEEN = 16 };

typedef struct token {
    uint64_t word, tag, relation;
    int32_t head, depth, leftmost, rightmost; /* the last two of its subtree */
    uint32_t as_from[TEMPLATES], as_to[TEMPLATES];
} token;

struct wo_edges_features {
    int32_t length;
    bool tree;
    token *tokens; /* the root, the words, and one more for the end */
};

static uint64_t hash3(uint64_t a, uint64_t b, uint64_t c) {
    return wo_hash_pair(wo_hash_pair(a, b), c);
}

static int32_t at_most(int32_t value, int32_t limit) { return value < limit ? value : limit; }

static void measure_subtrees(token *tokens, int32_t length) {
    for (int32_t i = 1; i <= length; i++)
        for (int32_t above = i; above; above = tokens[above].head) {
            tokens[i].depth++;
            if (i < tokens[above].leftmost) tokens[above].leftmost = i;
            if (i > tokens[above].rightmost) tokens[above].rightmost = i;
        }
}

static void hash_tree_atoms(const wo_edges_features *f, int32_t i, uint64_t *atoms) {
    const token *self = &f->tokens[i], *head = &f->tokens[self->head], *opened = self,
                *closed = self;
    uint64_t relation = wo_hash_pair(self->relation, self->head < i), below = 0;
    while (opened->head && f->tokens[opened->head].leftmost == i) opened = &f->tokens[opened->head];
    while (closed->head && f->tokens[closed->head].rightmost == i)
        closed = &f->tokens[closed->head];
    for (int32_t j = self->leftmost; j <= self->rightmost; j++)
        if (j && f->tokens[j].head == i) below = hash3(below, f->tokens[j].relation, j < i);
    atoms[RELATION] = relation;
    atoms[TAG_RELATION] = wo_hash_pair(self->tag, relation);
    atoms[WORD_RELATION] = wo_hash_pair(self->word, relation);
    atoms[HEAD_TAG] = wo_hash_pair(head->tag, relation);
    atoms[HEAD_WORD] = wo_hash_pair(head->word, relation);
    atoms[HEAD_RELATION] = wo_hash_pair(head->relation, relation);
    atoms[OPENS] = wo_hash_pair(self->tag, self->leftmost == i ? opened->relation : 0);
    atoms[CLOSES] = wo_hash_pair(self->tag, self->rightmost == i ? closed->relation : 0);
    atoms[DEPENDENTS] = wo_hash_pair(self->tag, below);
}

static void hash_ends(const wo_edges_features *f, int32_t i) {
    token *self = &f->tokens[i], *before = &f->tokens[i ? i - 1 : 0], *after = self + 1;
    uint64_t atoms[END_ATOMS] = {
        [WORD] = self->word,
        [TAG] = self->tag,
        [PREVIOUS_TAG] = wo_hash_pair(before->tag, self->tag),
        [NEXT_TAG] = wo_hash_pair(self->tag, after->tag),
        [BOTH_TAGS] = hash3(before->tag, self->tag, after->tag),
        [PREVIOUS_WORD] = wo_hash_pair(before->word, self->tag),
        [NEXT_WORD] = wo_hash_pair(self->tag, after->word),
        [WORD_BEFORE] = wo_hash_pair(before->word, self->word),
        [WORD_AFTER] = wo_hash_pair(self->word, after->word),
        [PLACE] = hash3(self->tag, (uint64_t)at_most(i, 3), (uint64_t)at_most(f->length - i, 3))};
    if (f->tree) hash_tree_atoms(f, i, atoms);
    for (size_t t = 0; t < TEMPLATES; t++) {
        self->as_from[t] = (uint32_t)wo_hash_pair(2 * t, atoms[templates[t].from]);
        self->as_to[t] = (uint32_t)wo_hash_pair(2 * t + 1, atoms[templates[t].to]);
    }
}

const wo_edges_features *wo_edges_prepare_features(const wo_sentence *sentence, unsigned uses,
                                                   wo_arena *arena) {
    wo_edges_features *f = WO_TAKE(arena, wo_edges_features, 1);
    token *tokens = WO_TAKE_ZEROED(arena, token, sentence->length + 2);
    if (arena->failed) return NULL;
    *f = (wo_edges_features){(int32_t)sentence->length, uses & WO_TREE, tokens};
    tokens[f->length + 1].word = tokens[f->length + 1].tag = 1;
    for (int32_t i = 1; i <= f->length; i++) {
        const char *word = sentence->words[i - 1];
        tokens[i].word = wo_word_hash(word);
        tokens[i].tag = uses & WO_TAGS ? wo_word_hash(sentence->tags[i - 1]) : wo_suffix_hash(word);
        tokens[i].relation = f->tree ? wo_word_hash(sentence->relations[i - 1]) : 0;
        tokens[i].head = f->tree ? sentence->heads[i - 1] : 0;
        tokens[i].leftmost = tokens[i].rightmost = i;
    }
    measure_subtrees(tokens, f->length);
    for (int32_t i = 0; i <= f->length; i++) hash_ends(f, i);
    return f;
}

/* Returns three bits, which tell whether the word starts, ends and heads the subtree of
 * `branch`. */
static uint64_t boundary_flags(const token *tokens, int32_t word, int32_t branch) {
    return (uint64_t)((tokens[branch].leftmost == word) + 2 * (tokens[branch].rightmost == word) +
                      4 * (branch == word));
}

static void hash_path_atoms(const token *tokens, int32_t from, int32_t to, uint64_t *atoms) {
    enum { MAX_PATH_LENGTH = 8 };
    int32_t at[2] = {from, to}, branch[2] = {0, 0}, steps[2] = {0, 0};
    uint64_t path[2] = {0, 0};
    while (at[0] != at[1] && steps[0] + steps[1] < MAX_PATH_LENGTH) {
        size_t side = tokens[at[1]].depth > tokens[at[0]].depth;
        branch[side] = at[side];
        path[side] = path[side] * 0x9e3779b97f4a7c15u + tokens[at[side]].relation;
        at[side] = tokens[at[side]].head;
        steps[side]++;
    }
    uint64_t direction = atoms[DIRECTION];
    if (at[0] != at[1]) {
        for (size_t atom = STEPS; atom < PAIR_ATOMS; atom++) atoms[atom] = direction;
        return;
    }
    const token *ancestor = &tokens[at[0]];
    atoms[STEPS] =
        wo_hash_pair(direction, (uint64_t)(at_most(steps[0], 3) * 4 + at_most(steps[1], 3)));
    atoms[BRANCHES] = hash3(direction, tokens[branch[0]].relation, tokens[branch[1]].relation);
    atoms[ANCESTOR_TAG] = wo_hash_pair(atoms[BRANCHES], ancestor->tag);
    atoms[ANCESTOR_WORD] = wo_hash_pair(atoms[BRANCHES], ancestor->word);
    atoms[BOUNDARIES] = wo_hash_pair(atoms[BRANCHES], boundary_flags(tokens, from, branch[0]) * 8 +
                                                          boundary_flags(tokens, to, branch[1]));
    atoms[PATH] = hash3(direction, path[0], path[1]);
}

static uint64_t distance_bucket(int32_t distance) {
    return (uint64_t)(distance <= 5    ? distance
                      : distance <= 7  ? 6
                      : distance <= 10 ? 7
                      : distance <= 20 ? 8
                                       : 9);
}

size_t wo_edges_feature_hashes(const wo_edges_features *f, size_t from, size_t to,
                               uint32_t *hashes) {
    const token *tokens = f->tokens;
    size_t low = from < to ? from : to, high = from + to - low;
    uint64_t atoms[PAIR_ATOMS] = {[DIRECTION] = wo_scramble(1 + (from < to) + (from == 0))};
    atoms[DISTANCE] = wo_hash_pair(atoms[DIRECTION], distance_bucket((int32_t)(high - low)));
    atoms[BETWEEN] = atoms[DISTANCE];
    for (size_t i = low + 1; high - low <= 4 && i < high; i++)
        atoms[BETWEEN] = wo_hash_pair(atoms[BETWEEN], tokens[i].tag);
    if (f->tree) hash_path_atoms(tokens, (int32_t)from, (int32_t)to, atoms);

    size_t count = f->tree ? TEMPLATES : WITHOUT_TREE;
    for (size_t t = 0; t < count; t++)
        hashes[t] =
            tokens[from].as_from[t] + tokens[to].as_to[t] + (uint32_t)atoms[templates[t].pair];
    /* The tag of each word that the edge jumps over, with the tags of both ends. */
    enum { TAG_TAG_DIRECTION = 8 };
    for (size_t i = low + 1; i < high && i <= low + MAX_BETWEEN; i++)
        hashes[count++] = hashes[TAG_TAG_DIRECTION] + (uint32_t)tokens[i].tag;
    return count;
}

void wo_edges_score(const wo_edges_features *f, const float *weights, unsigned bits,
                    float *matrix) {
    size_t length = (size_t)f->length;
    uint32_t hashes[WO_EDGES_MAX_FEATURES];
    for (size_t from = 0; from <= length; from++)
        for (size_t to = 1; to <= length; to++) {
            size_t count = from == to ? 0 : wo_edges_feature_hashes(f, from, to, hashes);
            float score = 0;
            for (size_t i = 0; i < count; i++) score += weights[hashes[i] >> (32 - bits)];
            matrix[from * length + to - 1] = score;
        }
}
