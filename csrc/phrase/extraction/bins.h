/* Bins of phrase pair occurrences, which go to a file once they would take too much memory. */
#pragma once

#include "core/base/array.h"
#include "core/base/error.h"

/* One place in the bitext from which a phrase pair was extracted. */
typedef struct wo_phrase_occurrence {
    uint32_t source, target; /* where it starts on each side */
    uint8_t source_length, target_length;
    uint8_t backward, forward; /* its orientations to the previous and the next phrase */
    uint32_t target_count;     /* occurrences with this target phrase */
    uint32_t key; /* once sorted, how many sort keys it shares with the one before it */
} wo_phrase_occurrence;

typedef WO_ARRAY(wo_phrase_occurrence) wo_phrase_occurrence_list;

/* A fixed number of occurrences. */
typedef struct wo_phrase_chunk {
    wo_phrase_occurrence *items; /* NULL if they are in the file */
    size_t place;                /* in the file, counted in chunks */
} wo_phrase_chunk;

/* A zeroed bin is empty. */
typedef struct wo_phrase_bin {
    WO_ARRAY(wo_phrase_chunk) chunks;
    size_t count;
} wo_phrase_bin;

/* The memory and the file that some bins share. */
typedef struct wo_phrase_bin_store {
    size_t memory; /* the most bytes to hold, or 0 for any number */
    int descriptor;
    size_t held, place_count;
    WO_ARRAY(size_t) free_places;
} wo_phrase_bin_store;

wo_status wo_phrase_add_to_bin(wo_phrase_bin_store *store, wo_phrase_bin *bin,
                               wo_phrase_occurrence occurrence, wo_error *error);
/* Empties a bin into `list`, in the order in which it was filled. */
wo_status wo_phrase_take_bin(wo_phrase_bin_store *store, wo_phrase_bin *bin,
                             wo_phrase_occurrence_list *list, wo_error *error);
void wo_phrase_free_bin(wo_phrase_bin *bin);
