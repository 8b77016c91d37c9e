/* Phrase-based translation, one sentence at a time. */
#pragma once

#include "phrase/decoder/system.h"

/* One thread's memory for translating with one system, which must outlive it. */
typedef struct wo_phrase_search wo_phrase_search;

/* Which derivations the caller will ask for: the best alone, all of them, or the best of each
 * distinct translation. The search keeps recombined hypotheses only for the last two. */
typedef enum wo_phrase_listing {
    WO_PHRASE_LIST_BEST,
    WO_PHRASE_LIST_ALL,
    WO_PHRASE_LIST_DISTINCT
} wo_phrase_listing;

/* A phrase of a translation. Spans are half open. */
typedef struct wo_phrase_segment {
    int32_t source_begin, source_end, target_begin, target_end;
} wo_phrase_segment;

/* A translation, with the phrase pairs that made it. It is valid until the search is next used. */
typedef struct wo_phrase_derivation {
    wo_text text; /* a space follows each word */
    float score;
    const float *scores; /* unweighted, in the system's columns */
    const wo_phrase_segment *segments;
    size_t segment_count;
    const wo_link *links; /* phrase by phrase, in the order of translation */
    size_t link_count;
} wo_phrase_derivation;

/* Returns NULL when memory runs out. */
wo_phrase_search *wo_phrase_search_new(const wo_phrase_system *system);
void wo_phrase_search_free(wo_phrase_search *search);

/* Searches for translations of `sentence`, which wo_phrase_next_derivation then gives. If
 * `reference` is not NULL, this is forced decoding: only derivations of the reference are found. */
wo_status wo_phrase_decode(wo_phrase_search *search, const wo_sentence *sentence,
                           const wo_sentence *reference, wo_phrase_listing listing,
                           wo_error *error);
/* Gives the next derivation of the sentence that was last decoded, starting with the best.
 * `*derivation` is NULL when there are no more. */
wo_status wo_phrase_next_derivation(wo_phrase_search *search,
                                    const wo_phrase_derivation **derivation, wo_error *error);
