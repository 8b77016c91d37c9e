/* Phrases are never copied or hashed. Each occurrence of a pair is 20 bytes that point into the
 * text, and sorting brings equal ones together: once by target phrase, to count those, and once by
 * source phrase, target phrase and links, which is the order of the tables.
 *
 * For each sort the occurrences are dealt into bins by the phrase's first word. Only the bin in
 * hand need be in memory. */
#pragma once

#include "phrase/extraction/bins.h"
#include "phrase/extraction/phrase_pairs.h"
#include "phrase/orientation.h"
#include "training/lexicon/lexicon.h"

/* Good-Turing discounts counts below this, as Moses does. */
enum { WO_PHRASE_GOOD_TURING_LIMIT = 9 };
enum { WO_PHRASE_BINS = 128 };

/* One side of the bitext, with its sentences end to end. */
typedef struct wo_phrase_side {
    WO_ARRAY(uint32_t) words; /* as the corpus numbers them */
    wo_vocab spellings;       /* escaped, and with the tables' field separator */
    uint32_t *spelling_of;    /* by word */
    uint32_t *rank_of;        /* by word: its spelling's place in byte order */
    uint32_t separator_rank;
    uint8_t *bin_of; /* by rank, and rising with it */
    wo_phrase_bin bins[WO_PHRASE_BINS];
} wo_phrase_side;

static inline const char *wo_phrase_spelling_at(const wo_phrase_side *side, size_t position) {
    return side->spellings.strings[side->spelling_of[side->words.items[position]]];
}

struct wo_phrase_pairs {
    wo_phrase_extraction_options options;
    wo_phrase_side source, target;
    /* Source position i links to the target positions from linked[first_link[i]], in order. */
    WO_ARRAY(uint32_t) first_link, linked;
    wo_phrase_bin_store store;
    wo_phrase_occurrence_list occurrences;         /* those of the sentence or the bin in hand */
    size_t occurrence_count;                       /* in all */
    size_t next_bin, next_occurrence;              /* to be written */
    double discounts[WO_PHRASE_GOOD_TURING_LIMIT]; /* by count */
    wo_lexicon *lexicon;
    wo_map source_filter; /* hashes of the source phrases to write */
};

/* Appends a sentence pair's words and links, and every phrase pair that is consistent with the
 * links. Returns false when memory runs out. */
bool wo_phrase_add_occurrences(wo_phrase_pairs *pairs, const uint32_t *source, size_t source_length,
                               const uint32_t *target, size_t target_length, const wo_link *links,
                               size_t link_count, wo_arena *arena);

/* Stores an occurrence's links, counted from the start of each phrase, and returns how many there
 * are. `links` must have room for the square of WO_PHRASE_MAX_EXTRACTED_WORDS. */
size_t wo_phrase_occurrence_links(const wo_phrase_pairs *pairs,
                                  const wo_phrase_occurrence *occurrence, wo_link *links);

/* What a run of sorted occurrences has in common. Each of the last three implies those above it. */
typedef enum wo_phrase_grouping {
    WO_PHRASE_SAME_TARGET,
    WO_PHRASE_SAME_SOURCE,
    WO_PHRASE_SAME_PAIR,
    WO_PHRASE_SAME_LINKS
} wo_phrase_grouping;

/* Sorts the occurrences in hand by `grouping`, which is WO_PHRASE_SAME_TARGET or
 * WO_PHRASE_SAME_LINKS. The second also brings together those with the same source phrase or the
 * same pair. Progress counts from `done`. */
wo_status wo_phrase_sort_occurrences(wo_phrase_pairs *pairs, wo_phrase_grouping grouping,
                                     size_t done, const wo_progress *progress, wo_error *error);
/* Returns the end of the run of sorted occurrences that have `grouping` in common with the one at
 * `begin`. */
size_t wo_phrase_run_end(const wo_phrase_pairs *pairs, size_t begin, wo_phrase_grouping grouping);

/* Returns whether this occurrence's source phrase is in the sentences to be translated. If the
 * options name none, every phrase passes. */
bool wo_phrase_passes_filter(const wo_phrase_pairs *pairs, const wo_phrase_occurrence *occurrence);
