/* The features of a pair of siblings, a before b. An atom is one fact about the pair, such as
 * `a.label`; a template is a conjunction of atoms; a feature is a template with its values. */
#pragma once

#include "core/base/map.h"
#include "reorder/dep/tree.h"

#define WO_DEP_MAX_ATOMS 5
#define WO_DEP_MAX_TEMPLATES 256

/* A template lists the numbers of its atoms, padded with zeros. Model files hold these numbers. */
typedef struct wo_dep_template {
    uint8_t atoms[WO_DEP_MAX_ATOMS];
} wo_dep_template;

typedef struct wo_dep_features {
    const wo_dep_template *templates;
    size_t template_count;
    wo_map classes;    /* as in wo_classes */
    wo_map vocabulary; /* holds the wo_word_hash of each frequent word */
    bool by_roles;     /* as wo_dep_uses_roles says; paired marks then keep what they enclose */
} wo_dep_features;

/* A sentence made ready for its pairs. */
typedef struct wo_dep_sentence {
    const wo_dep_features *features;
    const wo_sentence *source;
    wo_dep_tree tree;
    const struct wo_dep_word *words;
} wo_dep_sentence;

typedef struct wo_dep_pair {
    const wo_dep_node *node;
    uint32_t a, b; /* among its children */
} wo_dep_pair;

/* Returns the number of the atom with this name, or 0 if there is none. */
uint8_t wo_dep_find_atom(const char *name);
/* Tells whether every atom exists and there are at most WO_DEP_MAX_TEMPLATES templates. */
bool wo_dep_templates_are_valid(const wo_dep_template *templates, size_t count);
/* Tells whether any template has `sides`, `a.role` or `b.role`. A role is a relation of Universal
 * Dependencies without its subtype, or `head`, or `edge` for punctuation at either end of a node.
 */
bool wo_dep_uses_roles(const wo_dep_template *templates, size_t count);
/* Returns what an atom adds to a feature's key when it has this value, spelled as in
 * wo_dep_put_feature. The atom must be `sides`, a role, a label or a tag. */
uint64_t wo_dep_atom_key(uint8_t atom, const char *value);

/* Fills `sentence` with the tree and the hashed words of `source`, which must have at least one
 * word and a valid tree. Returns false when memory runs out. */
bool wo_dep_prepare(const wo_dep_features *features, const wo_sentence *source, wo_arena *arena,
                    wo_dep_sentence *sentence);
/* Writes to `keys` the hash of the pair's feature under each template. */
void wo_dep_pair_keys(const wo_dep_sentence *sentence, wo_dep_pair pair, uint64_t *keys);
/* Writes the pair's feature under one template for people to read, as in `a.label=head
 * b.label=dobj`. */
void wo_dep_put_feature(wo_buffer *out, const wo_dep_sentence *sentence, wo_dep_pair pair,
                        wo_dep_template conjunction);
