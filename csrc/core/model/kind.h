/* What each kind of model gives the library. A trainer writes a payload, and wo_model_of_payload
 * opens it just as a file is opened, so saving and loading cannot change a model. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"
#include "core/base/payload.h"
#include "core/model/preorder_options.h"
#include "core/model/profile.h"

/* A kind's answer for one sentence, in the arena that it was given. */
typedef struct wo_preordering {
    const wo_order *orders; /* distinct, best first */
    size_t count;           /* from 1 to options->nbest */
    const char **trees;     /* one line of brackets for each order, if options->trees */
} wo_preordering;

typedef struct wo_kind {
    const char *name;
    uint32_t version; /* The payload version that trainers write. All earlier ones must open. */

    /* Makes `*body` in `arena`, which lives as long as the model and so does the payload.
     * `version` is the file's, from 1 up to the kind's. It must read the whole payload, and sets
     * payload->failed if anything in it, or `needs`, is unsound. */
    wo_status (*open)(wo_cursor *payload, uint32_t version, unsigned needs, wo_arena *arena,
                      const void **body, wo_error *error);
    /* Frees what `open` took from outside the arena. May be NULL. */
    void (*close)(const void *body);

    /* These preorder a sentence, and write its edge scores to a matrix of zeros. Either may be
     * NULL. The sentence has from 1 to WO_MAX_WORDS words and every annotation that the model
     * needs, and its tree, if any, is valid. It may have annotations that the model does not
     * use. Its words are in the case in which the model looks them up. */
    wo_status (*preorder)(const void *body, const wo_sentence *sentence,
                          const wo_preorder_options *options, wo_arena *arena,
                          wo_preordering *result, wo_error *error);
    wo_status (*edges)(const void *body, const wo_sentence *sentence, wo_arena *arena,
                       float *matrix, wo_error *error);
} wo_kind;

/* Makes a model from the payload that a trainer wrote, and frees `payload` whatever the outcome.
 * `needs` is as for wo_model_needs. */
wo_status wo_model_of_payload(const wo_kind *kind, unsigned needs, wo_buffer *payload,
                              wo_model **model, wo_error *error);

const wo_kind *wo_kind_of(const wo_model *model);
const wo_profile *wo_model_profile(const wo_model *model);
/* Returns the body that the kind's `open` made. */
const void *wo_model_body(const wo_model *model);
