/* A profile describes the text that a model was trained on, so that the model can read its input in
 * the same way, and notice input of another sort. */
#pragma once

#include "core/base/map.h"
#include "core/formats/corpus.h"
#include "core/model/tag_column.h"

/* The inventories of a profile. The last holds the words with capitals, such as placeholders, of a
 * text that is otherwise lowercased. */
typedef enum wo_inventory_kind {
    WO_KNOWN_TAGS,
    WO_KNOWN_RELATIONS,
    WO_COMMON_WORDS,
    WO_UNFOLDED_WORDS,
    WO_INVENTORIES
} wo_inventory_kind;

typedef struct wo_inventory {
    wo_text strings;      /* each with its NUL, the commonest first */
    wo_map hashes;        /* their wo_word_hash */
    double unknown_share; /* of the tokens of more text like the training text */
} wo_inventory;

/* A zeroed profile says nothing, and is that of a model from before there were profiles. */
typedef struct wo_profile {
    wo_tag_column tag_column;
    bool lowercased;
    double untokenised_share; /* of the sentences */
    wo_inventory inventories[WO_INVENTORIES];
} wo_profile;

/* Writes the profile of a corpus, for a model that `needs` these annotations. */
void wo_store_profile(wo_buffer *out, const wo_corpus *corpus, unsigned needs,
                      wo_tag_column tag_column);
/* Reads a profile that points into the cursor's bytes. The caller frees it whatever the outcome. */
wo_status wo_load_profile(wo_cursor *in, wo_profile *profile, wo_error *error);
void wo_profile_free(wo_profile *profile);

bool wo_inventory_has(const wo_inventory *inventory, const char *string);

/* Returns the word as the model looks it up, which is in lower case if its text was. */
const char *wo_look_up_form(const wo_profile *profile, const char *word, wo_arena *arena);
/* Returns the sentence with each word in that form. Test arena->failed afterwards. */
wo_sentence wo_look_up_sentence(const wo_profile *profile, const wo_sentence *sentence,
                                wo_arena *arena);
/* Adds such sentences to `folded` for all those of `batch`, which must outlive it. */
wo_status wo_look_up_batch(const wo_profile *profile, const wo_batch *batch, wo_batch *folded,
                           wo_error *error);

/* Tells a word from a number or a mark of punctuation. */
bool wo_is_lexical(const char *token);
/* Tells whether punctuation is still attached to a word of the sentence. */
bool wo_looks_untokenised(const wo_sentence *sentence);
