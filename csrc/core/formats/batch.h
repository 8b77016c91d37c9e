/* A run of sentences from one input, with their links if it has any: the unit that crosses from
 * Python to C and that a thread works on. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

typedef struct wo_record {
    wo_sentence sentence;
    size_t line;       /* where it starts in its file; 0 if it came from none */
    const char *conll; /* its CoNLL lines, each ending in a newline; or NULL */
    /* Its tags with UPOS preferred to XPOS, if the CoNLL reader has noted them; or NULL. */
    const char *const *upos;
    const wo_link *links; /* sorted by source then target, with no repeats */
    size_t link_count;
} wo_record;

typedef struct wo_batch {
    wo_record *records;
    size_t count, capacity;
    size_t preceding; /* how many sentences of the input came before */
    const char *name;
    wo_arena arena;
} wo_batch;

/* Makes an empty batch. `name` names the input in messages, and `preceding` is how many of its
 * sentences came before. Returns NULL when memory runs out. */
wo_batch *wo_batch_new(const char *name, size_t preceding);
void wo_batch_free(wo_batch *batch);

/* Appends a record whose memory is already the batch's. */
wo_status wo_batch_append(wo_batch *batch, wo_record record, wo_error *error);
/* Appends a copy of a sentence. Each column holds `length` strings, one after another with their
 * NULs, or is NULL if the sentence lacks it. `heads` and `conll` may be NULL too. */
wo_status wo_batch_add(wo_batch *batch, size_t length, const char *words, const char *tags,
                       const char *classes, const char *relations, const int32_t *heads,
                       const char *conll, wo_error *error);
/* Gives a record a sorted copy of `links`. */
wo_status wo_batch_set_links(wo_batch *batch, size_t index, const wo_link *links, size_t count,
                             wo_error *error);

/* Puts a record's place before the message in `error`, and returns `status`. */
wo_status wo_batch_locate(const wo_batch *batch, size_t index, wo_status status, wo_error *error);
