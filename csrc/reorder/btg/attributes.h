/* What the network knows of each word. */
#pragma once

#include "reorder/btg/network.h"

enum { BTG_FORM, BTG_ENDING, BTG_CLASS, BTG_TAG, BTG_RELATION, BTG_ARC, BTG_ATTRIBUTES };

/* How many of the attributes a model has. */
static inline size_t btg_attribute_count(unsigned needs) {
    return needs & WO_TREE ? BTG_ATTRIBUTES : needs & WO_TAGS ? BTG_RELATION : BTG_TAG;
}

void wo_btg_attribute_keys(const btg_network *network, const wo_sentence *sentence, size_t word,
                           uint64_t keys[BTG_ATTRIBUTES]);

/* The embeddings of a word's attributes, or WO_ABSENT. */
typedef struct btg_word {
    uint32_t rows[BTG_ATTRIBUTES];
} btg_word;

/* Words -1 and `length` are there too, as the sentence's edge. NULL when memory runs out. */
btg_word *wo_btg_words(const btg_network *network, const wo_sentence *sentence, wo_arena *arena);
