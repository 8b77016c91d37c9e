/* What a new order does to a CoNLL-U sentence's surface: its `# text`, its SpaceAfter=No and its
 * multiword tokens. What no longer holds moves into a comment, and comes back from there when
 * another order puts the words side by side again. */
#pragma once

#include "core/base/arena.h"
#include "core/base/buffer.h"
#include "core/formats/conll.h"

typedef struct wo_conll_row {
    wo_conll_id id;
    wo_text fields[CONLL_COLUMNS]; /* a missing one is empty */
    wo_text further;               /* any columns after those, each after its tab */
} wo_conll_row;

/* Returns false if the line is a comment. */
bool wo_split_conll_row(wo_text line, wo_conll_row *row);

typedef struct wo_conll_renumbering {
    const int32_t *places;
    size_t length;
} wo_conll_renumbering;

/* Returns a word's id in the new order. The root's 0, and any id out of range, are left as they
 * are. */
static inline int32_t wo_new_conll_id(wo_conll_renumbering map, int32_t id) {
    return id > 0 && (size_t)id <= map.length ? map.places[id - 1] + 1 : id;
}

/* Writes the comments of the sentence whose lines are `block`, as they hold in the new order.
 * Stores its rows under their new ids, unsorted, and returns how many they are. `rows` needs room
 * for one for each line. */
size_t wo_reorder_conll_tokens(wo_buffer *out, wo_text block, wo_conll_renumbering map,
                               wo_conll_row *rows, wo_arena *arena);
