/* The linear half of the `crf` method's scores. Each conjunction of attributes, such as a span's
 * first and last words, hashes to a slot with a weight for each role. These learn from a few
 * examples what the network would smooth over. */
#pragma once

#include "reorder/btg/attributes.h"
#include "reorder/btg/syntax.h"

/* Longer spans are left to the network, and to the conjunctions at their two ends. */
enum { BTG_SHORT_SPAN = 8 };

/* The table has this many parts, and a site's i-th slot is in part i % BTG_BANKS. So threads can
 * update the parts side by side. */
enum { BTG_BANKS = 4, BTG_MOST_SLOTS = 23 };

/* The slots of a short span, or of all the spans that start or that end at one word. */
typedef struct btg_site {
    float scores[BTG_ROLES]; /* the sum of their weights, or its gradient */
    uint32_t count, slots[BTG_MOST_SLOTS];
} btg_site;

/* The starts come first, then the ends, and then the short spans by first word and by last. */
static inline size_t btg_site_count(size_t length) {
    size_t widest = length < BTG_SHORT_SPAN ? length : BTG_SHORT_SPAN;
    return 2 * length + widest * length - widest * (widest - 1) / 2;
}

/* Fills in the slots. `syntax` is NULL if the model uses no tree. */
void wo_btg_find_slots(const btg_network *network, const btg_word *words, const btg_syntax *syntax,
                       size_t length, btg_site *sites);

/* Fills in the scores. */
void wo_btg_score_sites(wo_simd simd, const btg_network *network, btg_site *sites, size_t count);
