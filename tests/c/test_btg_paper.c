/* The worked examples of Nakagawa (2015), and the fast search against its Figure 4. */
#include "btg_support.h"
#include "reorder/btg/derivation.h"
#include "reorder/btg/templates.h"
#include "reorder/btg/validity.h"

#define SAME(array, ...) CHECK(memcmp(array, __VA_ARGS__, sizeof(__VA_ARGS__)) == 0)

static void score_table_1(void *context, btg_span span, float (*scores)[BTG_TYPES]) {
    static const btg_node tree[] = {{{0, 5, 0, 0}, 2, BTG_STRAIGHT},
                                    {{2, 5, 0, 0}, 3, BTG_INVERTED},
                                    {{3, 5, 0, 0}, 4, BTG_INVERTED},
                                    {{0, 2, 0, 0}, 1, BTG_STRAIGHT}};
    (void)context;
    memset(scores, 0, (span.end - span.begin - 1u) * sizeof *scores);
    for (const btg_node *node = tree; node < tree + 4; node++)
        if (node->span.begin == span.begin && node->span.end == span.end)
            scores[node->split - span.begin - 1][node->type] = 1;
}

static void check_table_1(wo_arena *arena) {
    static const char *const states[] = {"[0,2) [2,5) 2S", "[0,2) [3,5) 3I", "[0,2) 4I", "1S"};
    btg_beam beam;
    CHECK(wo_btg_begin_beam(&beam, (btg_search){score_table_1, NULL, 5, 20, false}, arena));
    for (int step = 0; step < 4; step++) {
        CHECK(wo_btg_step_beam(&beam));
        const btg_stack *top = beam.states->unresolved, *stack[] = {top ? top->below : NULL, top};
        char shown[64], *end = shown;
        for (int i = 0; i < 2; i++)
            if (stack[i]) end += sprintf(end, "[%d,%d) ", stack[i]->span.begin, stack[i]->span.end);
        sprintf(end, "%d%c", beam.states->node.split, "SI"[beam.states->node.type]);
        CHECK(strcmp(shown, states[step]) == 0);
    }
    SAME(wo_btg_order(beam.states, 5, arena), (int32_t[]){0, 1, 4, 3, 2});
}

static bool is_parsable(const int16_t *positions, size_t length, wo_arena *arena) {
    btg_validity validity = wo_btg_validity(positions, length, arena);
    return wo_btg_is_parsable(&validity, 0, length);
}

static void check_positions(wo_arena *arena) {
    /* Figure 5 has y = -1, 2, 1, 0, 0. Ours leave a gap after a tie, which changes no comparison.
     */
    const wo_link figure_5[] = {{1, 2}, {2, 1}, {3, 0}, {4, 0}};
    SAME(wo_btg_positions(5, figure_5, 4, arena), (int16_t[]){-1, 3, 2, 0, 0});
    const wo_link sharing[] = {{0, 1}, {0, 2}, {1, 0}, {1, 1}};
    SAME(wo_btg_positions(2, sharing, 4, arena), (int16_t[]){1, 0});
    /* The metrics can order these two, but equation 4 cannot. */
    const wo_link interleaved[] = {{0, 0}, {0, 2}, {1, 1}, {1, 3}};
    CHECK(!wo_btg_positions(2, interleaved, 4, arena));

    CHECK(is_parsable((int16_t[]){-1, 1, 0, 0, 1}, 5, arena));
    CHECK(!is_parsable((int16_t[]){1, 3, 0, 2}, 4, arena));
    CHECK(!is_parsable((int16_t[]){2, 0, -1, 3, 1}, 5, arena));
    size_t separable = 0;
    for (int code = 0; code < 5 * 5 * 5 * 5 * 5; code++) {
        int16_t positions[5], seen = 0;
        for (int i = 0, rest = code; i < 5; i++, rest /= 5) seen |= 1 << (positions[i] = rest % 5);
        separable += seen == 31 && is_parsable(positions, 5, arena);
    }
    CHECK(separable == 90); /* the large Schröder number */
}

static float literal_score(const btg_linear *model, const btg_features *features, btg_node node) {
    uint32_t slots[BTG_MAX_FEATURES];
    size_t count = wo_btg_node_slots(features, node, slots), attributes = 2 + model->tags;
    CHECK(count == (model->basic ? 2 + 8 * attributes : 5 + 24 * attributes));
    float score = 0;
    while (count--) score += model->weights[slots[count]][node.type];
    return score;
}

static int best_first(const void *left, const void *right) {
    return (*(const float *)left < *(const float *)right) -
           (*(const float *)left > *(const float *)right);
}

/* Each step must keep the best of all the states that it could reach. */
static void check_search(const btg_linear *model, const wo_sentence *sentence, wo_arena *arena) {
    btg_features *features = wo_btg_features(model, sentence, arena);
    btg_search search = {wo_btg_score_splits, features, sentence->length, model->beam, false};
    btg_beam beam;
    CHECK(wo_btg_begin_beam(&beam, search, arena));
    for (size_t step = 1; step < sentence->length; step++) {
        float *reached = WO_TAKE(arena, float, 2 * search.length * search.width);
        size_t count = 0;
        for (const btg_state *state = beam.states; state < beam.states + beam.count; state++) {
            btg_node node = {.span = state->unresolved->span};
            for (node.split = node.span.begin + 1; node.split < node.span.end; node.split++)
                for (node.type = 0; node.type < BTG_TYPES; node.type++)
                    reached[count++] = state->score + literal_score(model, features, node);
        }
        qsort(reached, count, sizeof *reached, best_first);
        CHECK(wo_btg_step_beam(&beam) &&
              beam.count == (count < search.width ? count : search.width));
        for (size_t i = 0; i < beam.count; i++) {
            const btg_state *state = &beam.states[i];
            CHECK_NEAR(state->score, reached[i]);
            CHECK_NEAR(state->score - state->previous->score,
                       literal_score(model, features, state->node));
        }
    }
}

int main(void) {
    wo_arena arena = {0};
    check_table_1(&arena);
    check_positions(&arena);

    uint64_t random = 1;
    btg_pair *weights = WO_TAKE(&arena, btg_pair, btg_slot_count(BTG_MIN_BITS));
    for (size_t i = 0; i < btg_slot_count(BTG_MIN_BITS); i++)
        weights[i] = (btg_pair){uniform(&random), uniform(&random)} / 4;
    const char *words[] = {"a", "b", "c", "d", "e", "a", "b", "f", "g", "h", "i", "j", "c", "k"};
    for (size_t trial = 0; trial < 52; trial++) {
        btg_linear model = {trial & 1, trial & 2, 1 + trial % 3 * 10, {0}, BTG_MIN_BITS, weights};
        check_search(&model,
                     &(wo_sentence){.length = 1 + trial / 4, .words = words, .tags = words + 1},
                     &arena);
    }
    wo_arena_free(&arena);
}
