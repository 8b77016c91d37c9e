/* The paper's Figure 6, with passive-aggressive updates and averaging. */
#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/pages.h"
#include "core/base/random.h"
#include "reorder/btg/kind.h"
#include "reorder/btg/pa.h"
#include "reorder/btg/training.h"
#include "reorder/btg/validity.h"

/* The table grows with the corpus, up to a size that still loads at once. */
enum { SLOTS_PER_WORD = 64, MAX_BITS = 22, WORDS_BETWEEN_REPORTS = 2000 };

typedef struct example {
    uint32_t sentence;
    const int16_t *positions;
} example;

/* How many more times the valid state has a feature than the best one. */
typedef struct difference {
    uint32_t slot;
    btg_pair count;
} difference;

struct wo_pa_trainer {
    const wo_corpus *corpus;
    btg_linear model;
    btg_pair *weights;
    /* This sums each update times `seen` at the time, from which the averaged weights follow. */
    btg_pair *timed_updates;
    size_t seen;
    WO_ARRAY(example) examples;
    uint32_t *order;
    uint64_t random;
    wo_map index; /* of the differences */
    WO_ARRAY(difference) differences;
    wo_arena arena, scratch;
};

static bool keep_example(wo_pa_trainer *trainer, size_t index, const int16_t *positions,
                         size_t length) {
    int16_t *kept = WO_TAKE(&trainer->arena, int16_t, length);
    if (!kept) return false;
    memcpy(kept, positions, length * sizeof *kept);
    return WO_PUSH(trainer->examples, (example){(uint32_t)index, kept});
}

/* Returns the counter that the sentence belongs in, and sets `positions` if the sentence is
 * kept. */
static size_t *classify_sentence(const wo_record *record, wo_btg_sentence_counts *sentence_counts,
                                 wo_arena *arena, const int16_t **positions) {
    size_t length = record->sentence.length, aligned = btg_aligned_words(record);
    if (aligned < 2) return &sentence_counts->unlinked;
    if (3 * aligned < length) return &sentence_counts->sparse;
    *positions = wo_btg_positions(length, record->links, record->link_count, arena);
    if (!*positions) return &sentence_counts->unsortable;
    btg_validity validity = wo_btg_validity(*positions, length, arena);
    if (arena->failed || !wo_btg_is_parsable(&validity, 0, length))
        return &sentence_counts->outside_btg;
    return &sentence_counts->kept;
}

/* Adds the sentence's length to `words` if it is kept. */
static bool scan_sentence(wo_pa_trainer *trainer, size_t index,
                          wo_btg_sentence_counts *sentence_counts, size_t *words) {
    wo_arena *arena = &trainer->scratch;
    wo_record record;
    const int16_t *positions = NULL;
    wo_arena_reset(arena);
    if (!wo_corpus_get(trainer->corpus, index, arena, &record)) return false;
    size_t *count = classify_sentence(&record, sentence_counts, arena, &positions);
    ++*count;
    if (count != &sentence_counts->kept) return !arena->failed;
    *words += record.sentence.length;
    return keep_example(trainer, index, positions, record.sentence.length);
}

static btg_pair *new_table(size_t slots, wo_arena *arena) {
    btg_pair *table = WO_TAKE(arena, btg_pair, slots);
    if (!table) return NULL;
    wo_prefer_huge_pages(table, slots * sizeof *table);
    return memset(table, 0, slots * sizeof *table);
}

static wo_status prepare(wo_pa_trainer *trainer, const wo_progress *progress,
                         wo_btg_sentence_counts *sentence_counts, wo_error *error) {
    size_t size = wo_corpus_size(trainer->corpus), words = 0;
    for (size_t i = 0; i < size; i++) {
        if (i % 1024 == 0) WO_TRY(wo_report(progress, "sorting words", i, size, error));
        if (!scan_sentence(trainer, i, sentence_counts, &words)) return wo_no_memory(error);
    }
    btg_linear *model = &trainer->model;
    while (model->bits < MAX_BITS && btg_slot_count(model->bits) < SLOTS_PER_WORD * words)
        model->bits++;
    model->weights = trainer->weights = new_table(btg_slot_count(model->bits), &trainer->arena);
    trainer->timed_updates = new_table(btg_slot_count(model->bits), &trainer->arena);
    trainer->order = WO_TAKE(&trainer->arena, uint32_t, trainer->examples.count);
    if (trainer->arena.failed) return wo_no_memory(error);
    for (uint32_t i = 0; i < trainer->examples.count; i++) trainer->order[i] = i;
    return WO_OK;
}

wo_status wo_pa_trainer_new(const wo_corpus *corpus, const wo_classes *classes,
                            const wo_btg_settings *settings, const wo_progress *progress,
                            wo_btg_sentence_counts *sentence_counts, wo_pa_trainer **out,
                            wo_error *error) {
    wo_pa_trainer *trainer = calloc(1, sizeof *trainer);
    if (!trainer) return wo_no_memory(error);
    trainer->corpus = corpus;
    trainer->random = settings->seed;
    trainer->model = (btg_linear){.basic = settings->basic_features,
                                  .tags = wo_corpus_annotations(corpus) & WO_TAGS,
                                  .beam = settings->beam,
                                  .classes = classes->of_word,
                                  .bits = BTG_MIN_BITS};
    wo_status status = prepare(trainer, progress, sentence_counts, error);
    if (status)
        wo_pa_trainer_free(trainer);
    else
        *out = trainer;
    return status;
}

static bool count_features(wo_pa_trainer *trainer, const btg_features *features, btg_node node,
                           float sign) {
    uint32_t slots[BTG_MAX_FEATURES];
    size_t count = wo_btg_node_slots(features, node, slots);
    if (!WO_RESERVE(trainer->differences, count)) return false;
    for (size_t i = 0; i < count; i++) {
        uint32_t fresh = (uint32_t)trainer->differences.count;
        const uint32_t *index = wo_map_insert(&trainer->index, wo_scramble(slots[i]), fresh);
        if (!index) return false;
        if (*index == fresh)
            trainer->differences.items[trainer->differences.count++] =
                (difference){.slot = slots[i]};
        trainer->differences.items[*index].count[node.type] += sign;
    }
    return true;
}

/* Makes the passive-aggressive update: the smallest change to the weights that puts `valid` ahead
 * of `best` by a margin of 1. */
static bool update(wo_pa_trainer *trainer, const btg_features *features, const btg_state *valid,
                   const btg_state *best) {
    float loss = 1 + best->score - valid->score, norm = 0;
    wo_map_clear(&trainer->index);
    trainer->differences.count = 0;
    for (; valid != best; valid = valid->previous, best = best->previous)
        if (!count_features(trainer, features, valid->node, 1) ||
            !count_features(trainer, features, best->node, -1))
            return false;
    const difference *first = trainer->differences.items, *end = first + trainer->differences.count;
    for (const difference *d = first; d < end; d++)
        norm += d->count[0] * d->count[0] + d->count[1] * d->count[1];
    for (const difference *d = first; norm && d < end; d++) {
        btg_pair change = loss / norm * d->count;
        trainer->weights[d->slot] += change;
        trainer->timed_updates[d->slot] += (float)trainer->seen * change;
    }
    return true;
}

/* The states of one step, and which of them are valid. */
typedef struct beam_step {
    const btg_state *states;
    bool *valid;
    size_t count;
} beam_step;

/* Returns the best valid successor of the states in `before`. The early update needs it when no
 * valid state is left in the beam. */
static btg_state best_valid_successor(const btg_beam *beam, beam_step before,
                                      const btg_validity *validity) {
    btg_state best = {0};
    for (size_t i = 0; i < before.count; i++) {
        if (!before.valid[i]) continue;
        const btg_state *state = &before.states[i];
        btg_node node = {.span = state->unresolved->span};
        wo_btg_score_splits(beam->search.context, node.span, beam->scores);
        for (node.split = node.span.begin + 1; node.split < node.span.end; node.split++)
            for (node.type = 0; node.type < BTG_TYPES; node.type++) {
                float score =
                    state->score + beam->scores[node.split - node.span.begin - 1][node.type];
                if (btg_is_valid(validity, node) && (!best.previous || score > best.score))
                    best = (btg_state){.previous = state, .node = node, .score = score};
            }
    }
    return best;
}

static bool learn(wo_pa_trainer *trainer, const wo_sentence *sentence, const int16_t *positions) {
    wo_arena *arena = &trainer->scratch;
    size_t length = sentence->length, width = trainer->model.beam;
    btg_validity validity = wo_btg_validity(positions, length, arena);
    btg_features *features = wo_btg_features(&trainer->model, sentence, arena);
    bool *flags = WO_TAKE(arena, bool, 2 * width);
    btg_beam beam;
    if (!wo_btg_begin_beam(&beam, (btg_search){wo_btg_score_splits, features, length, width, false},
                           arena))
        return false;
    beam_step now = {beam.states, flags, 1};
    now.valid[0] = true;
    const btg_state *best_valid = beam.states;
    for (size_t step = 1; step < length; step++) {
        if (!wo_btg_step_beam(&beam)) return false;
        beam_step before = now;
        now = (beam_step){beam.states, flags + step % 2 * width, beam.count};
        best_valid = NULL;
        for (size_t i = now.count; i--;) {
            const btg_state *state = &now.states[i];
            now.valid[i] = before.valid[state->previous - before.states] &
                           btg_is_valid(&validity, state->node);
            if (now.valid[i]) best_valid = state;
        }
        if (!best_valid) {
            btg_state dropped = best_valid_successor(&beam, before, &validity);
            return update(trainer, features, &dropped, beam.states);
        }
    }
    return best_valid == beam.states || update(trainer, features, best_valid, beam.states);
}

wo_status wo_pa_train_pass(wo_pa_trainer *trainer, const char *stage, const wo_progress *progress,
                           wo_error *error) {
    size_t count = trainer->examples.count, unreported = WORDS_BETWEEN_REPORTS;
    wo_shuffle(trainer->order, count, &trainer->random);
    for (size_t i = 0; i < count; i++, trainer->seen++) {
        if (unreported >= WORDS_BETWEEN_REPORTS) {
            WO_TRY(wo_report(progress, stage, i, count, error));
            unreported = 0;
        }
        example chosen = trainer->examples.items[trainer->order[i]];
        wo_record record;
        wo_arena_reset(&trainer->scratch);
        if (!wo_corpus_get(trainer->corpus, chosen.sentence, &trainer->scratch, &record) ||
            !learn(trainer, &record.sentence, chosen.positions))
            return wo_no_memory(error);
        unreported += record.sentence.length * (1 + trainer->model.beam / 100);
    }
    return WO_OK;
}

wo_status wo_pa_trained_model(const wo_pa_trainer *trainer, wo_model **model, wo_error *error) {
    btg_linear averaged = trainer->model;
    size_t slots = btg_slot_count(averaged.bits);
    btg_pair *weights = malloc(slots * sizeof *weights);
    if (!weights) return wo_no_memory(error);
    for (size_t i = 0; i < slots; i++)
        weights[i] = trainer->weights[i] - trainer->timed_updates[i] / (float)trainer->seen;
    averaged.weights = weights;
    wo_buffer payload = {0};
    wo_store_u64(&payload, BTG_PA);
    wo_btg_store_pa(&payload, &averaged);
    free(weights);
    return wo_model_of_payload(&wo_btg_kind, averaged.tags ? WO_TAGS : 0, &payload, model, error);
}

void wo_pa_trainer_free(wo_pa_trainer *trainer) {
    if (!trainer) return;
    free(trainer->examples.items);
    free(trainer->differences.items);
    wo_map_free(&trainer->index);
    wo_arena_free(&trainer->arena);
    wo_arena_free(&trainer->scratch);
    free(trainer);
}
