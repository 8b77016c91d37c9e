#include "flex/lattice/lattice.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/formats/word.h"

struct wo_lattice {
    WO_ARRAY(wo_lattice_edge) edges;
    size_t vertex_count;
};

/* A caller's rule, split into the symbols that have a place and the flexible ones. */
typedef struct builder {
    const wo_symbol *symbols;
    /* ranks[i] is the index of symbol i in `placed` or in `flexible`, whichever holds it. */
    uint8_t ranks[WO_MAX_SYMBOLS];
    uint8_t placed[WO_MAX_SYMBOLS], flexible[WO_MAX_FLEXIBLE];
    int8_t heads[WO_MAX_SYMBOLS], flexible_heads[WO_MAX_FLEXIBLE];
    wo_flex_non_terminal_set predecessors[WO_MAX_FLEXIBLE];
    wo_flex_rule_shape shape;
    wo_flex_step steps[WO_FLEX_MAX_STEPS(WO_MAX_SYMBOLS)];
    wo_flex_skeleton skeleton;
    wo_flex_edge_features features[WO_MAX_FLEXIBLE][WO_FLEX_MAX_STEPS(WO_MAX_SYMBOLS)];
    WO_ARRAY(wo_flex_vertex) vertices;
    /* This maps the hash of a vertex to its index in `vertices`. */
    wo_map numbers;
    wo_lattice *lattice;
} builder;

static wo_status partition_symbols(builder *built, size_t count, wo_error *error) {
    wo_flex_rule_shape *shape = &built->shape;
    for (size_t i = 0; i < count; i++) {
        const wo_symbol *symbol = &built->symbols[i];
        if (!symbol->word || (unsigned)symbol->kind > WO_FLEXIBLE)
            return wo_fail(error, WO_BAD_INPUT, "symbol %zu lacks a word or a kind; give both", i);
        bool flexible = symbol->kind == WO_FLEXIBLE;
        size_t rank = flexible ? shape->flexible_count++ : shape->length++;
        if (i == WO_MAX_SYMBOLS || shape->flexible_count > WO_MAX_FLEXIBLE)
            return wo_fail(
                error, WO_OVER_LIMIT,
                "the rule is over the limit of %d symbols, %d of them flexible; split it",
                WO_MAX_SYMBOLS, WO_MAX_FLEXIBLE);
        built->ranks[i] = (uint8_t)rank;
        uint8_t *indices = flexible ? built->flexible : built->placed;
        indices[rank] = (uint8_t)i;
    }
    return WO_OK;
}

static bool is_symbol(int32_t index, size_t count) { return index >= 0 && (size_t)index < count; }

static wo_status read_heads(builder *built, size_t count, wo_error *error) {
    for (size_t i = 0; i < count; i++) {
        int32_t head = built->symbols[i].head;
        bool flexible = built->symbols[i].kind == WO_FLEXIBLE;
        bool root = head == -1 && (!flexible || !built->shape.length);
        if (!root && (!is_symbol(head, count) || built->symbols[head].kind == WO_FLEXIBLE))
            return wo_fail(
                error, WO_BAD_INPUT,
                "symbol %zu cannot have head %d; give the index of a terminal or a fixed "
                "non-terminal",
                i, head);
        int8_t *heads = flexible ? built->flexible_heads : built->heads;
        heads[built->ranks[i]] = root ? -1 : (int8_t)built->ranks[head];
    }
    if (count && wo_flex_is_projective(built->heads, built->shape.length)) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT,
                   "the symbols do not form one projective tree; mend their heads or their order");
}

static wo_status read_constraint(builder *built, size_t count, wo_precedence constraint,
                                 wo_error *error) {
    int32_t before = constraint.before, after = constraint.after;
    if (!is_symbol(before, count) || built->symbols[before].kind != WO_FLEXIBLE ||
        !is_symbol(after, count) || built->symbols[after].kind != WO_FLEXIBLE)
        return wo_fail(error, WO_BAD_INPUT,
                       "symbols %d and %d are not both flexible; constrain flexible ones only",
                       before, after);
    built->predecessors[built->ranks[after]] |= wo_flex_non_terminal_bit(built->ranks[before]);
    return WO_OK;
}

static wo_flex_token token_of(const wo_symbol *symbol) {
    uint32_t tag = (uint32_t)wo_word_hash(symbol->tag ? symbol->tag : "_");
    return symbol->kind == WO_FIXED ? wo_flex_non_terminal_token(tag)
                                    : (wo_flex_token){wo_word_hash(symbol->word), tag};
}

static void find_features(builder *built, const wo_flex_statistics *statistics) {
    wo_flex_token tokens[WO_MAX_SYMBOLS];
    for (size_t i = 0; i < built->shape.length; i++)
        tokens[i] = token_of(&built->symbols[built->placed[i]]);
    for (size_t j = 0; j < built->shape.flexible_count; j++)
        wo_flex_insertion_features(statistics, &built->skeleton, tokens, j,
                                   token_of(&built->symbols[built->flexible[j]]),
                                   built->features[j]);
}

/* Adds an edge that leaves vertex number `from`. If the step of `at` is a symbol, the edge reads
 * it. If it is an insertion position, the edge inserts the j-th flexible non-terminal there. */
static wo_status add_edge(builder *built, size_t from, wo_flex_vertex at, size_t j,
                          wo_error *error) {
    if (built->lattice->edges.count == WO_FLEX_MAX_LATTICE_EDGES)
        return wo_fail(error, WO_OVER_LIMIT,
                       "the lattice is over the limit of %d edges; constrain the order of some "
                       "non-terminals",
                       WO_FLEX_MAX_LATTICE_EDGES);
    wo_flex_vertex end = wo_flex_follow(&built->skeleton, at, j);
    size_t known = built->vertices.count;
    uint32_t *to =
        wo_map_insert(&built->numbers, wo_hash_pair(wo_scramble(end.waiting), end.step), known);
    if (!to || (*to == known && !WO_PUSH(built->vertices, end))) return wo_no_memory(error);

    const wo_flex_step *step = &built->steps[at.step];
    wo_lattice_edge edge = {.from = (uint32_t)from, .to = *to};
    edge.symbol = step->allowed ? built->flexible[j] : built->placed[step->symbol];
    const wo_symbol *symbol = &built->symbols[edge.symbol];
    if (step->allowed) {
        memcpy(edge.features, built->features[j][at.step], sizeof edge.features);
        edge.features[WO_PREFERENCE] = wo_flex_preference(step, symbol->prefers_left);
    } else {
        wo_flex_default_edge_features(symbol->kind == WO_FIXED, edge.features);
    }
    return WO_PUSH(built->lattice->edges, edge) ? WO_OK : wo_no_memory(error);
}

/* All paths to a vertex are of one length, so a breadth-first walk numbers them in order. */
static wo_status add_edges(builder *built, wo_error *error) {
    const wo_flex_skeleton *skeleton = &built->skeleton;
    if (!WO_PUSH(built->vertices, wo_flex_first_vertex(skeleton))) return wo_no_memory(error);
    for (size_t from = 0; from < built->vertices.count; from++) {
        for (wo_flex_vertex at = built->vertices.items[from]; at.step < skeleton->step_count;
             at.step++) {
            if (!skeleton->steps[at.step].allowed) {
                WO_TRY(add_edge(built, from, at, 0, error));
                break;
            }
            WO_FLEX_EACH_NON_TERMINAL(j, wo_flex_insertable(skeleton, at)) {
                WO_TRY(add_edge(built, from, at, j, error));
            }
            if (!wo_flex_may_pass(skeleton, at)) break;
        }
    }
    return WO_OK;
}

/* Removes the vertices from which the last cannot be reached, and renumbers the rest. Constraints
 * between the children of different heads can leave such dead ends. */
static wo_status remove_dead_ends(builder *built, wo_error *error) {
    size_t last = built->vertices.count - 1;
    if (built->vertices.items[last].step < built->skeleton.step_count)
        return wo_fail(error, WO_BAD_INPUT, "no order meets all the constraints; remove some");
    uint32_t *numbers = calloc(last + 1, sizeof *numbers); /* from 1, and 0 for a dead end */
    if (!numbers) return wo_no_memory(error);
    wo_lattice *lattice = built->lattice;
    wo_lattice_edge *edges = lattice->edges.items;
    numbers[last] = 1;
    for (size_t e = lattice->edges.count; e--;) numbers[edges[e].from] |= numbers[edges[e].to];
    for (size_t v = 0; v <= last; v++)
        if (numbers[v]) numbers[v] = (uint32_t)++lattice->vertex_count;
    size_t kept = 0;
    for (size_t e = 0; e < lattice->edges.count; e++) {
        wo_lattice_edge edge = edges[e];
        if (!numbers[edge.to]) continue;
        edge.from = numbers[edge.from] - 1;
        edge.to = numbers[edge.to] - 1;
        edges[kept++] = edge;
    }
    lattice->edges.count = kept;
    free(numbers);
    return WO_OK;
}

static wo_status build(builder *built, const wo_flex_statistics *statistics, size_t symbol_count,
                       const wo_precedence *constraints, size_t constraint_count, wo_error *error) {
    built->shape = (wo_flex_rule_shape){.heads = built->heads,
                                        .flexible_heads = built->flexible_heads,
                                        .predecessors = built->predecessors};
    WO_TRY(partition_symbols(built, symbol_count, error));
    WO_TRY(read_heads(built, symbol_count, error));
    for (size_t c = 0; c < constraint_count; c++)
        WO_TRY(read_constraint(built, symbol_count, constraints[c], error));
    built->skeleton = wo_flex_skeleton_of(&built->shape, built->steps);
    find_features(built, statistics);
    WO_TRY(add_edges(built, error));
    return remove_dead_ends(built, error);
}

wo_status wo_flex_build_lattice(const wo_flex_statistics *statistics, const wo_symbol *symbols,
                                size_t symbol_count, const wo_precedence *constraints,
                                size_t constraint_count, wo_lattice **lattice, wo_error *error) {
    builder *built = calloc(1, sizeof *built);
    if (!built) return wo_no_memory(error);
    built->symbols = symbols;
    built->lattice = calloc(1, sizeof *built->lattice);
    wo_status status = built->lattice ? build(built, statistics, symbol_count, constraints,
                                              constraint_count, error)
                                      : wo_no_memory(error);
    if (status)
        wo_lattice_free(built->lattice);
    else
        *lattice = built->lattice;
    free(built->vertices.items);
    wo_map_free(&built->numbers);
    free(built);
    return status;
}

void wo_lattice_free(wo_lattice *lattice) {
    if (lattice) free(lattice->edges.items);
    free(lattice);
}

size_t wo_lattice_vertex_count(const wo_lattice *lattice) { return lattice->vertex_count; }

const wo_lattice_edge *wo_lattice_edges(const wo_lattice *lattice, size_t *count) {
    *count = lattice->edges.count;
    return lattice->edges.items;
}
