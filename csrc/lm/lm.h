/* A back-off n-gram language model, held as an automaton. Scores are log10, as in ARPA files.
 *
 * A state is the number of the longest context that can still matter, so it is minimal, and equal
 * numbers may recombine. Each context carries a one-word Bloom filter of the words that follow it,
 * so backing off seldom probes the table: most words cost one probe, the one that succeeds. */
#pragma once

#include "core/base/map.h"
#include "core/base/mapped_file.h"
#include "core/base/progress.h"
#include "core/formats/lines.h"

/* Decoders work in natural logs, so they multiply the model's scores by this. */
#define WO_LN_10 2.302585093f
#define WO_LM_MAX_ORDER 10
/* The number of <unk>, and so of every word that the model lacks. */
#define WO_LM_UNKNOWN 0
/* The state in which nothing is known of the words before. */
#define WO_LM_NO_CONTEXT 0

typedef uint32_t wo_lm_state;

typedef struct wo_lm_context {
    float backoff;
    wo_lm_state suffix;    /* the context without its first word */
    uint32_t followers;    /* the wo_lm_follower_bit of each word that follows it in an n-gram */
    uint16_t length;       /* in words */
    uint16_t extends_left; /* whether it ends a longer state */
} wo_lm_context;

typedef struct wo_lm_arc {
    float score;
    wo_lm_state next;
} wo_lm_arc;

typedef struct wo_lm_ngram {
    wo_lm_state context; /* WO_LM_NO_CONTEXT in a free slot */
    uint32_t word;
    wo_lm_arc arc;
} wo_lm_ngram;

/* A model never changes, so threads may share it. */
typedef struct wo_lm {
    wo_map words;
    wo_lm_arc *unigrams;
    wo_lm_context *contexts;
    wo_lm_ngram *ngrams;  /* a hash table of those with two words or more */
    uint8_t *filter;      /* has each n-gram's wo_lm_filter_bit set; NULL in a view of a payload */
    uint32_t filter_mask; /* its size in bits, a power of two, less one */
    size_t word_count, context_count, slot_count, order;
    wo_lm_state begin;         /* the state after <s> */
    uint32_t end;              /* the number of </s> */
    wo_mapped_file *file;      /* that holds the arrays, if the model is compiled */
    wo_mapped_file *unchecked; /* the same, if each block is to be checked when it is first read */
} wo_lm;

wo_status wo_lm_read_arpa(wo_lines *lines, const wo_progress *progress, wo_lm **lm,
                          wo_error *error);
void wo_lm_free(wo_lm *lm);

/* Appends the model to the payload of a model file. */
void wo_store_lm(wo_buffer *payload, const wo_lm *lm);
/* Returns a view of the payload, which must not be freed. Sets `cursor->failed` if the stored model
 * is not valid. */
wo_lm wo_load_lm(wo_cursor *cursor);

/* These tell whether parts of a stored model are safe to use. The ranges are half open. */
bool wo_lm_has_valid_words(const wo_lm *lm);
bool wo_lm_has_valid_contexts(const wo_lm *lm, size_t begin, size_t end);
bool wo_lm_has_valid_slots(const wo_lm *lm, size_t begin, size_t end);

/* Returns a word's number, or WO_LM_UNKNOWN if the model lacks it. */
uint32_t wo_lm_word(const wo_lm *lm, wo_text word);

/* The score of a line of tokens, after <s> if `begins` and followed by </s> if `ends`. */
double wo_lm_score_line(const wo_lm *lm, wo_text line, bool begins, bool ends);

/* Returns `item`, which is in the contexts, the hash table or the filter. If it is damaged, returns
 * zeros instead, which end any lookup. */
static inline const void *wo_lm_read(const wo_lm *lm, const void *item) {
    static const wo_lm_ngram zeros;
    return !lm->unchecked || wo_mapped_has(lm->unchecked, item) ? item : &zeros;
}

static inline const wo_lm_context *wo_lm_context_of(const wo_lm *lm, wo_lm_state state) {
    return wo_lm_read(lm, &lm->contexts[state]);
}

static inline uint32_t wo_lm_follower_bit(uint32_t word) { return 1u << (word & 31); }

/* A short context has too many followers for its own filter, so all the n-grams share a second one.
 * A context's bits there are in the order of the words, which keeps its frequent ones together. */
static inline uint32_t wo_lm_filter_bit(const wo_lm *lm, wo_lm_state context, uint32_t word) {
    return ((uint32_t)(context * 0x9e3779b97f4a7c15u >> 32) + word) & lm->filter_mask;
}

static inline bool wo_lm_may_have(const wo_lm *lm, wo_lm_state context, uint32_t word) {
    uint32_t at = wo_lm_filter_bit(lm, context, word);
    return *(const uint8_t *)wo_lm_read(lm, &lm->filter[at / 8]) >> at % 8 & 1;
}

/* The slot of the hash table at which probing for an n-gram starts. */
static inline size_t wo_lm_home_slot(const wo_lm *lm, wo_lm_state context, uint32_t word) {
    uint64_t hash = (context * 0x9e3779b97f4a7c15u + word) * 0xd6e8feb86659fd93u;
    return (hash >> 32) * lm->slot_count >> 32;
}

/* The slot that holds an n-gram, or the free one where it belongs. */
static inline const wo_lm_ngram *wo_lm_probe(const wo_lm *lm, wo_lm_state context, uint32_t word) {
    for (size_t at = wo_lm_home_slot(lm, context, word);;
         at = at + 1 < lm->slot_count ? at + 1 : 0) {
        const wo_lm_ngram *slot = wo_lm_read(lm, &lm->ngrams[at]);
        if ((slot->context == context && slot->word == word) || !slot->context) return slot;
    }
}

/* Starts to fetch what scoring `word` in `state` will read first. */
static inline void wo_lm_prefetch(const wo_lm *lm, wo_lm_state state, uint32_t word) {
    __builtin_prefetch(&lm->contexts[state]);
    __builtin_prefetch(&lm->ngrams[wo_lm_home_slot(lm, state, word)]);
}

/* The score of `word` in `*state`, which moves on past it. */
static inline float wo_lm_score(const wo_lm *lm, wo_lm_state *state, uint32_t word) {
    const wo_lm_arc *arc = &lm->unigrams[word];
    float backoff = 0;
    for (wo_lm_state at = *state; at != WO_LM_NO_CONTEXT;) {
        wo_lm_prefetch(lm, at, word);
        const wo_lm_context *context = wo_lm_context_of(lm, at);
        if (context->followers & wo_lm_follower_bit(word)) {
            const wo_lm_ngram *slot = wo_lm_probe(lm, at, word);
            if (slot->context) {
                arc = &slot->arc;
                break;
            }
        }
        backoff += context->backoff;
        at = context->suffix;
    }
    *state = arc->next;
    return backoff + arc->score;
}
