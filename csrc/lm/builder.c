#include "lm/builder.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/hash.h"
#include "core/base/pages.h"

/* KenLM gives this score to <unk> in a model that leaves it out. */
static const float DEFAULT_UNKNOWN_SCORE = -100;
/* A header's counts may be wrong, so room is made in advance for at most this many n-grams. Once
 * those have arrived, the header is believed up to GROWTH times as many, and so on. */
enum { MAX_PREALLOCATED = 1 << 23, GROWTH = 32 };
/* The filter has at least this many, so it lets through at most one absent n-gram in eight. */
enum { FILTER_BITS_PER_NGRAM = 8 };

static wo_lm_ngram *slot_for(wo_lm *lm, wo_lm_state context, uint32_t word) {
    return (wo_lm_ngram *)wo_lm_probe(lm, context, word);
}

static bool resize_table(wo_lm *lm, size_t ngrams) {
    wo_lm old = *lm;
    lm->slot_count = ngrams + ngrams / 2 + 2;
    lm->ngrams = calloc(lm->slot_count, sizeof *lm->ngrams);
    wo_prefer_huge_pages(lm->ngrams, lm->slot_count * sizeof *lm->ngrams);
    for (size_t i = 0; lm->ngrams && i < old.slot_count; i++) {
        wo_lm_ngram ngram = old.ngrams[i];
        if (ngram.context) *slot_for(lm, ngram.context, ngram.word) = ngram;
    }
    free(old.ngrams);
    return lm->ngrams;
}

/* Sets `*state` to the state that follows an n-gram. That is a new context, or the n-gram's suffix
 * if the n-gram is of the highest order. Returns false when memory runs out. */
static bool add_context(wo_lm_builder *builder, wo_lm_context context, wo_lm_state *state) {
    wo_lm *lm = builder->lm;
    *state = context.suffix;
    if (context.length == lm->order) return true;
    if (lm->context_count == builder->context_capacity &&
        !wo_grow(&lm->contexts, &builder->context_capacity, lm->context_count + 1, sizeof context))
        return false;
    *state = (wo_lm_state)lm->context_count;
    lm->contexts[lm->context_count++] = context;
    return true;
}

wo_status wo_lm_begin_building(wo_lm_builder *builder, size_t order, size_t expected,
                               wo_error *error) {
    wo_lm *lm = calloc(1, sizeof *lm);
    *builder = (wo_lm_builder){.lm = lm, .expected = expected};
    if (!lm) return wo_no_memory(error);
    lm->order = order;
    wo_lm_state empty;
    if (expected > MAX_PREALLOCATED) expected = MAX_PREALLOCATED;
    if (!wo_grow(&lm->contexts, &builder->context_capacity, expected + 1, sizeof *lm->contexts))
        return wo_no_memory(error);
    wo_prefer_huge_pages(lm->contexts, expected * sizeof *lm->contexts);
    if (!resize_table(lm, expected) || !add_context(builder, (wo_lm_context){0}, &empty) ||
        !wo_grow(&lm->unigrams, &builder->word_capacity, 1, sizeof *lm->unigrams))
        return wo_no_memory(error);
    lm->unigrams[lm->word_count++] = (wo_lm_arc){DEFAULT_UNKNOWN_SCORE, empty};
    return WO_OK;
}

static wo_status refuse_duplicate(wo_error *error) {
    return wo_fail(error, WO_BAD_INPUT, "this n-gram is listed twice; remove one of them");
}

wo_status wo_lm_add_word(wo_lm_builder *builder, wo_text word, float score, float backoff,
                         wo_error *error) {
    wo_lm *lm = builder->lm;
    if (wo_map_get(&lm->words, wo_hash_text(word)) != WO_ABSENT) return refuse_duplicate(error);
    bool unknown = wo_text_is(word, "<unk>") || wo_text_is(word, "<UNK>");
    size_t number = unknown ? WO_LM_UNKNOWN : lm->word_count++;
    wo_lm_arc arc = {.score = score};
    if ((number == builder->word_capacity &&
         !wo_grow(&lm->unigrams, &builder->word_capacity, number + 1, sizeof arc)) ||
        !wo_map_insert(&lm->words, wo_hash_text(word), (uint32_t)number) ||
        !add_context(builder, (wo_lm_context){.backoff = backoff, .length = 1}, &arc.next))
        return wo_no_memory(error);
    lm->unigrams[number] = arc;
    return WO_OK;
}

/* Returns the arc of an n-gram without backing off, or NULL if the model lacks it. */
static const wo_lm_arc *find_arc(const wo_lm *lm, wo_lm_state context, uint32_t word) {
    if (context == WO_LM_NO_CONTEXT) return &lm->unigrams[word];
    const wo_lm_ngram *slot = wo_lm_probe(lm, context, word);
    return slot->context ? &slot->arc : NULL;
}

static size_t next_capacity(const wo_lm_builder *builder) {
    size_t count = builder->ngram_count;
    if (builder->expected <= count) return count / 5 * 7 + 8;
    return builder->expected < GROWTH * count ? builder->expected : GROWTH * count;
}

static wo_status add_ngram(wo_lm_builder *builder, wo_lm_state context, uint32_t word, float score,
                           float backoff, wo_error *error) {
    wo_lm *lm = builder->lm;
    wo_lm_state backed_off = lm->contexts[context].suffix;
    const wo_lm_arc *suffix = find_arc(lm, backed_off, word);
    if (!suffix) {
        /* Pruning can drop an n-gram's suffix, so it is restored with its backed-off score. */
        wo_lm_state state = backed_off;
        WO_TRY(add_ngram(builder, backed_off, word, wo_lm_score(lm, &state, word), 0, error));
        suffix = find_arc(lm, backed_off, word);
    }
    if (++builder->ngram_count + lm->word_count > WO_LM_MAX_NGRAMS)
        return wo_fail(error, WO_OVER_LIMIT, "the model is over the limit of %d n-grams; prune it",
                       WO_LM_MAX_NGRAMS);
    wo_lm_context longer = {backoff, suffix->next, .length = lm->contexts[context].length + 1};
    wo_lm_arc arc = {.score = score};
    bool crowded = 5 * builder->ngram_count > 4 * lm->slot_count;
    if (!add_context(builder, longer, &arc.next)) return wo_no_memory(error);
    if (crowded && !resize_table(lm, next_capacity(builder))) return wo_no_memory(error);
    wo_lm_ngram *slot = slot_for(lm, context, word);
    if (slot->context) return refuse_duplicate(error);
    *slot = (wo_lm_ngram){context, word, arc};
    lm->contexts[context].followers |= wo_lm_follower_bit(word);
    return WO_OK;
}

/* Sets each entry's `context` to the state that all its words but the last lead to. */
static wo_status find_contexts(const wo_lm *lm, wo_lm_entry *entries, size_t count, size_t length,
                               size_t *failed_index, wo_error *error) {
    for (size_t i = 0; i < count; i++) entries[i].context = WO_LM_NO_CONTEXT;
    for (size_t at = 0; at + 1 < length; at++)
        for (*failed_index = 0; *failed_index < count; ++*failed_index) {
            wo_lm_entry *entry = &entries[*failed_index];
            const wo_lm_arc *arc = find_arc(lm, entry->context, entry->words[at]);
            if (!arc)
                return wo_fail(error, WO_BAD_INPUT,
                               "this n-gram's first %zu words are not a listed n-gram; "
                               "estimate the model again",
                               at + 1);
            entry->context = arc->next;
            wo_lm_prefetch(lm, entry->context, entry->words[at + 1]);
        }
    return WO_OK;
}

wo_status wo_lm_add_ngrams(wo_lm_builder *builder, wo_lm_entry *entries, size_t count,
                           size_t length, size_t *failed_index, wo_error *error) {
    const wo_lm *lm = builder->lm;
    WO_TRY(find_contexts(lm, entries, count, length, failed_index, error));
    for (size_t i = 0; i < count; i++)
        wo_lm_prefetch(lm, lm->contexts[entries[i].context].suffix, entries[i].words[length - 1]);
    for (*failed_index = 0; *failed_index < count; ++*failed_index) {
        const wo_lm_entry *entry = &entries[*failed_index];
        WO_TRY(add_ngram(builder, entry->context, entry->words[length - 1], entry->score,
                         entry->backoff, error));
    }
    return WO_OK;
}

/* Returns whether a context can change any later score. Other contexts are never used as states. */
static bool affects_scores(const wo_lm_context *context) {
    return context->followers || context->backoff != 0 || context->extends_left;
}

static void minimise_state(const wo_lm *lm, wo_lm_state *state) {
    while (*state && !affects_scores(&lm->contexts[*state])) *state = lm->contexts[*state].suffix;
}

static bool build_filter(wo_lm *lm, size_t ngrams) {
    uint64_t bits = 64;
    while (bits < FILTER_BITS_PER_NGRAM * ngrams && bits <= UINT32_MAX) bits *= 2;
    lm->filter_mask = (uint32_t)(bits - 1);
    lm->filter = calloc(bits / 8, 1);
    wo_prefer_huge_pages(lm->filter, bits / 8);
    for (size_t i = 0; lm->filter && i < lm->slot_count; i++) {
        uint32_t bit = wo_lm_filter_bit(lm, lm->ngrams[i].context, lm->ngrams[i].word);
        lm->filter[bit / 8] |= (uint8_t)((lm->ngrams[i].context != 0) << bit % 8);
    }
    return lm->filter;
}

wo_status wo_lm_finish_building(wo_lm_builder *builder, wo_error *error) {
    wo_lm *lm = builder->lm;
    uint32_t begin = wo_lm_word(lm, wo_text_of("<s>"));
    lm->end = wo_lm_word(lm, wo_text_of("</s>"));
    if (begin == WO_LM_UNKNOWN || lm->end == WO_LM_UNKNOWN)
        return wo_fail(error, WO_BAD_INPUT,
                       "the model lacks <s> or </s>; estimate it with sentence boundaries");
    /* A context comes after its suffix, so one pass backwards reaches every suffix. */
    for (size_t i = lm->context_count - 1; i > 0; i--)
        if (affects_scores(&lm->contexts[i]))
            lm->contexts[lm->contexts[i].suffix].extends_left = true;
    for (size_t i = 0; i < lm->word_count; i++) minimise_state(lm, &lm->unigrams[i].next);
    for (size_t i = 0; i < lm->slot_count; i++) minimise_state(lm, &lm->ngrams[i].arc.next);
    lm->begin = lm->unigrams[begin].next;
    return build_filter(lm, builder->ngram_count) ? WO_OK : wo_no_memory(error);
}
