/* What the network knows of each word. */
#pragma once

#include "reorder/btg/network.h"

enum { BTG_FORM, BTG_SUFFIX, BTG_CLASS, BTG_TAG, BTG_RELATION, BTG_HEAD_OFFSET, BTG_ATTRIBUTES };

/* Returns how many of the attributes above a model uses, given the annotations that it needs. */
static inline size_t btg_attribute_count(unsigned needs) {
    return needs & WO_TREE ? BTG_ATTRIBUTES : needs & WO_TAGS ? BTG_RELATION : BTG_TAG;
}

/* A hash of each attribute that the model uses. These are the keys of the network's vocabulary. */
typedef struct btg_keys {
    uint64_t of[BTG_ATTRIBUTES];
} btg_keys;

/* Returns the keys of each word, or NULL when memory runs out. */
btg_keys *wo_btg_attribute_keys(const btg_network *network, const wo_sentence *sentence,
                                wo_arena *arena);

/* A word is the row of each attribute in the embedding table, or WO_ABSENT if it has none. */
typedef struct btg_word {
    uint32_t rows[BTG_ATTRIBUTES];
} btg_word;

/* Looks up every word of the sentence. The array may also be read at -1 and at the sentence's
 * length, where it holds a boundary symbol. Returns NULL when memory runs out. */
btg_word *wo_btg_words(const btg_network *network, const wo_sentence *sentence, wo_arena *arena);
