/* A batch is cut into shards by the corpus alone. Each shard sums its own gradient, and the sums
 * are added in order, so the model is the same on any number of threads.
 *
 * The examples are arranged in rounds, each of which deals one sentence to every shard. The
 * sentences of a round are of nearly one length, so that no thread waits long for another. */
#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/random.h"
#include "core/base/thread_pool.h"
#include "reorder/btg/crf.h"
#include "reorder/btg/kind.h"
#include "reorder/btg/optimiser.h"
#include "reorder/btg/training.h"

enum {
    MIN_SHARDS = 4,
    MAX_SHARDS = 32,
    CORPUS_WORDS_PER_SHARD = 1000000,
    WORDS_IN_SHARD = 64,
    MAX_WORK = 400 * 400 * 400, /* in a round, as the sum of the cubes of the lengths */
    /* A rarer attribute gets no embedding, which teaches the model what to do with unknown ones. */
    MIN_COUNT = 3,
    MAX_EMBEDDINGS = 30000,
    SLOTS_PER_WORD = 2,
    MAX_SLOT_BITS = 20,
    LONG_SENTENCE = 200 /* The scratch memory of a longer sentence is freed at once. */
};

/* The learning rate warms up over this share of the training. */
static const float WARMUP_SHARE = 0.03f;
static const float LOW_CROSSING_RATE = 0.15f, MAX_SWAP_PENALTY = 0.4f;

typedef struct shard {
    _Alignas(64) wo_arena arena; /* Threads should not share a cache line. */
    bool failed;
} shard;

struct wo_crf_trainer {
    const wo_corpus *corpus;
    btg_network network;
    btg_optimiser *optimiser;
    WO_ARRAY(uint32_t) examples;
    uint32_t *sorted; /* the examples by length, so that each round is a run of them */
    uint32_t *rounds; /* where each starts in `sorted`, in the order of this pass */
    size_t round_count;
    size_t batch_begin, batch_end; /* in `rounds` */
    size_t words;                  /* in the examples */
    size_t seen, to_be_seen;       /* examples, over all passes */
    size_t link_pairs, crossing_pairs;
    uint64_t random;
    wo_thread_pool *pool;
    size_t shard_count;
    shard *shards;
    btg_gradient *gradients; /* by shard */
    wo_arena arena;
};

typedef struct key_count {
    uint64_t key, count;
} key_count;

typedef struct attribute_counts {
    wo_map index;
    WO_ARRAY(key_count) keys;
    wo_arena arena;
} attribute_counts;

static bool count_attributes(attribute_counts *counts, const btg_network *network,
                             const wo_sentence *sentence) {
    const btg_keys *words = wo_btg_attribute_keys(network, sentence, &counts->arena);
    if (!words) return false;
    for (size_t i = 0; i < sentence->length; i++) {
        const uint64_t *keys = words[i].of;
        for (size_t a = 0; a < btg_attribute_count(network->needs); a++) {
            uint32_t *index = wo_map_insert(&counts->index, keys[a], (uint32_t)counts->keys.count);
            if (!index) return false;
            if (*index == counts->keys.count && !WO_PUSH(counts->keys, (key_count){keys[a], 0}))
                return false;
            counts->keys.items[*index].count++;
        }
    }
    return true;
}

static int most_frequent_first(const void *left, const void *right) {
    const key_count *a = left, *b = right;
    if (a->count != b->count) return a->count > b->count ? -1 : 1;
    return (a->key > b->key) - (a->key < b->key);
}

static bool choose_vocabulary(attribute_counts *counts, wo_map *vocabulary) {
    if (counts->keys.count)
        qsort(counts->keys.items, counts->keys.count, sizeof(key_count), most_frequent_first);
    for (uint32_t row = 0; row < counts->keys.count && row < MAX_EMBEDDINGS; row++) {
        key_count key = counts->keys.items[row];
        if (key.count >= MIN_COUNT && !wo_map_insert(vocabulary, key.key, row)) return false;
    }
    return true;
}

static void count_crossings(wo_crf_trainer *trainer, const wo_link *links, size_t count) {
    for (size_t j = 1; j < count; j++)
        for (size_t i = 0; links[i].source < links[j].source; i++) {
            trainer->link_pairs++;
            trainer->crossing_pairs += links[i].target > links[j].target;
        }
}

/* Between languages of nearly the same order, swaps at close to even odds gain nothing on average,
 * and on some texts do harm. So the penalty grows as the share of crossing links falls. */
static float swap_penalty_of(const wo_crf_trainer *trainer) {
    float crossing_rate = (float)trainer->crossing_pairs / (float)(trainer->link_pairs + 1);
    return crossing_rate < LOW_CROSSING_RATE
               ? MAX_SWAP_PENALTY * (1 - crossing_rate / LOW_CROSSING_RATE)
               : 0;
}

static bool scan_sentence(wo_crf_trainer *trainer, size_t index, attribute_counts *counts,
                          wo_btg_sentence_counts *sentence_counts) {
    wo_arena *arena = &counts->arena;
    wo_record record;
    wo_arena_reset(arena);
    if (!wo_corpus_get(trainer->corpus, index, arena, &record)) return false;
    if (btg_aligned_words(&record) < 2) {
        sentence_counts->unlinked++;
        return true;
    }
    sentence_counts->kept++;
    count_crossings(trainer, record.links, record.link_count);
    trainer->words += record.sentence.length;
    return WO_PUSH(trainer->examples, (uint32_t)index) &&
           count_attributes(counts, &trainer->network, &record.sentence);
}

/* Finds the examples and the vocabulary. */
static wo_status scan_corpus(wo_crf_trainer *trainer, const wo_progress *progress,
                             wo_btg_sentence_counts *sentence_counts, wo_error *error) {
    attribute_counts counts = {0};
    wo_status status = WO_OK;
    size_t size = wo_corpus_size(trainer->corpus);
    for (size_t i = 0; i < size && !status; i++) {
        if (!scan_sentence(trainer, i, &counts, sentence_counts))
            status = wo_no_memory(error);
        else if (i % 4096 == 0)
            status = wo_report(progress, "counting words", i, size, error);
    }
    if (!status && !choose_vocabulary(&counts, &trainer->network.vocabulary))
        status = wo_no_memory(error);
    wo_map_free(&counts.index);
    free(counts.keys.items);
    wo_arena_free(&counts.arena);
    return status;
}

static wo_status prepare(wo_crf_trainer *trainer, const wo_btg_settings *settings,
                         wo_error *error) {
    size_t shards = trainer->words / CORPUS_WORDS_PER_SHARD;
    shards = shards < MIN_SHARDS ? MIN_SHARDS : shards > MAX_SHARDS ? MAX_SHARDS : shards;
    btg_network *network = &trainer->network;
    while (network->slot_bits < MAX_SLOT_BITS &&
           (size_t)1 << network->slot_bits < SLOTS_PER_WORD * trainer->words)
        network->slot_bits++;
    network->swap_penalty = swap_penalty_of(trainer);
    trainer->to_be_seen = settings->passes * trainer->examples.count;
    trainer->pool = wo_thread_pool_new(settings->threads < shards ? settings->threads : shards);
    trainer->rounds = WO_TAKE(&trainer->arena, uint32_t, trainer->examples.count);
    trainer->sorted = WO_TAKE(&trainer->arena, uint32_t, trainer->examples.count);
    trainer->shards = WO_TAKE_ZEROED(&trainer->arena, shard, shards);
    trainer->gradients = WO_TAKE_ZEROED(&trainer->arena, btg_gradient, shards);
    trainer->optimiser = wo_btg_optimiser(network, &trainer->random, &trainer->arena);
    if (!trainer->pool || trainer->arena.failed) return wo_no_memory(error);
    trainer->shard_count = shards;
    return WO_OK;
}

wo_status wo_crf_trainer_new(const wo_corpus *corpus, const wo_classes *classes,
                             const wo_btg_settings *settings, const wo_progress *progress,
                             wo_btg_sentence_counts *sentence_counts, wo_crf_trainer **out,
                             wo_error *error) {
    wo_crf_trainer *trainer = calloc(1, sizeof *trainer);
    if (!trainer) return wo_no_memory(error);
    trainer->corpus = corpus;
    trainer->random = settings->seed;
    trainer->network = (btg_network){.simd = wo_best_simd(),
                                     .needs = wo_corpus_annotations(corpus),
                                     .classes = classes->of_word,
                                     .slot_bits = BTG_MIN_SLOT_BITS};
    wo_status status = scan_corpus(trainer, progress, sentence_counts, error);
    if (!status) status = prepare(trainer, settings, error);
    if (status)
        wo_crf_trainer_free(trainer);
    else
        *out = trainer;
    return status;
}

static bool add_example_gradient(const wo_crf_trainer *trainer, uint32_t example, wo_arena *arena,
                                 btg_gradient *gradient) {
    wo_record record;
    wo_arena_reset(arena);
    if (!wo_corpus_get(trainer->corpus, example, arena, &record) ||
        !wo_btg_add_gradient(&trainer->network,
                             btg_backprop_of(trainer->optimiser, &gradient->weights), &record,
                             wo_hash_pair(trainer->random, example), arena, gradient))
        return false;
    if (record.sentence.length > LONG_SENTENCE) wo_arena_free(arena);
    return true;
}

static size_t length_of(const wo_crf_trainer *trainer, uint32_t example) {
    size_t length;
    wo_corpus_word_ids(trainer->corpus, example, &length);
    return length;
}

/* Returns how many examples are in the round that starts here. Very long sentences make a short
 * round, since Ctrl-C acts between batches. */
static size_t round_size(const wo_crf_trainer *trainer, size_t start) {
    size_t size = 0, left = trainer->examples.count - start;
    for (size_t work = 0; size < trainer->shard_count && size < left && work < MAX_WORK; size++) {
        size_t length = length_of(trainer, trainer->sorted[start + size]);
        work += length * length * length;
    }
    return size;
}

static void compute_shard_gradient(void *context, size_t index) {
    wo_crf_trainer *trainer = context;
    shard *part = &trainer->shards[index];
    btg_gradient *gradient = &trainer->gradients[index];
    gradient->words.count = gradient->groups.count = 0;
    for (size_t i = trainer->batch_begin; i < trainer->batch_end && !part->failed; i++) {
        size_t start = trainer->rounds[i];
        if (index < round_size(trainer, start))
            part->failed = !add_example_gradient(trainer, trainer->sorted[start + index],
                                                 &part->arena, gradient);
    }
}

/* Sorts the examples by length, with ties in a random order, and shuffles the rounds. */
static void arrange_rounds(wo_crf_trainer *trainer) {
    uint32_t *examples = trainer->examples.items, starts[WO_MAX_WORDS + 2] = {0};
    size_t count = trainer->examples.count;
    wo_shuffle(examples, count, &trainer->random);
    for (size_t i = 0; i < count; i++) starts[length_of(trainer, examples[i]) + 1]++;
    for (size_t length = 0; length < WO_MAX_WORDS; length++) starts[length + 1] += starts[length];
    for (size_t i = 0; i < count; i++)
        trainer->sorted[starts[length_of(trainer, examples[i])]++] = examples[i];
    trainer->round_count = 0;
    for (size_t start = 0; start < count; start += round_size(trainer, start))
        trainer->rounds[trainer->round_count++] = (uint32_t)start;
    wo_shuffle(trainer->rounds, trainer->round_count, &trainer->random);
}

/* Takes the next rounds as a batch, and returns how many examples they hold. */
static size_t take_batch(wo_crf_trainer *trainer) {
    size_t words = 0, examples = 0;
    trainer->batch_begin = trainer->batch_end;
    while (words < WORDS_IN_SHARD && trainer->batch_end < trainer->round_count) {
        size_t start = trainer->rounds[trainer->batch_end++];
        examples += round_size(trainer, start);
        words += length_of(trainer, trainer->sorted[start]);
    }
    return examples;
}

/* Returns the factor on the learning rates: a linear warm-up, and then a linear decay to zero. */
static float learning_rate_schedule(const wo_crf_trainer *trainer) {
    float done = (float)trainer->seen / (float)trainer->to_be_seen;
    float warmup = 0.05f + done / WARMUP_SHARE, decay = 1 - done;
    return warmup < decay ? warmup : decay;
}

static void update_part(void *context, size_t part) {
    wo_crf_trainer *trainer = context;
    wo_btg_update(trainer->network.simd, trainer->optimiser, part, trainer->gradients,
                  trainer->shard_count, learning_rate_schedule(trainer));
}

wo_status wo_crf_train_pass(wo_crf_trainer *trainer, const char *stage, const wo_progress *progress,
                            wo_error *error) {
    size_t count = trainer->examples.count;
    arrange_rounds(trainer);
    trainer->batch_end = 0;
    for (size_t done = 0; done < count;) {
        WO_TRY(wo_report(progress, stage, done, count, error));
        size_t taken = take_batch(trainer);
        wo_thread_pool_run(trainer->pool, compute_shard_gradient, trainer, trainer->shard_count);
        for (size_t i = 0; i < trainer->shard_count; i++)
            if (trainer->shards[i].failed) return wo_no_memory(error);
        wo_btg_begin_update(trainer->optimiser);
        wo_thread_pool_run(trainer->pool, update_part, trainer, BTG_UPDATE_PARTS);
        trainer->seen += taken;
        done += taken;
    }
    return WO_OK;
}

wo_status wo_crf_trained_model(const wo_crf_trainer *trainer, wo_model **model, wo_error *error) {
    wo_buffer payload = {0};
    wo_store_u64(&payload, BTG_CRF);
    wo_btg_store_crf(&payload, &trainer->network);
    return wo_model_of_payload(&wo_btg_kind, trainer->network.needs, &payload, model, error);
}

void wo_crf_trainer_free(wo_crf_trainer *trainer) {
    if (!trainer) return;
    wo_thread_pool_free(trainer->pool);
    for (size_t i = 0; i < trainer->shard_count; i++) {
        wo_arena_free(&trainer->shards[i].arena);
        free(trainer->gradients[i].words.items);
        free(trainer->gradients[i].groups.items);
    }
    free(trainer->examples.items);
    wo_map_free(&trainer->network.vocabulary);
    wo_arena_free(&trainer->arena);
    free(trainer);
}
