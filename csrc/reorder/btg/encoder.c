/* Gates depend on a word alone, not on the running average, so all the products of a layer are done
 * for the whole sentence at once and only a cheap scan goes word by word. */
#include "reorder/btg/encoder.h"

enum { STEP = sizeof(btg_activations) / sizeof(float), HALF = BTG_WIDTH / 2 };
static const float LN_2 = 0.69314718f;

#define EACH_VECTOR(c, count) for (size_t c = 0; c < (count); c += WO_LANES)

static size_t depth_of(bool tree) { return tree ? 1 : BTG_LAYERS; }

btg_encoding wo_btg_encoding(const btg_network *network, const wo_sentence *sentence,
                             wo_arena *arena) {
    bool tree = network->needs & WO_TREE;
    size_t rows = (sentence->length + tree + BTG_ROW_BLOCK - 1) / BTG_ROW_BLOCK * BTG_ROW_BLOCK;
    btg_encoding encoding = {.length = sentence->length,
                             .rows = rows,
                             .depth = depth_of(tree),
                             .heads = tree ? sentence->heads : NULL,
                             .anchors = WO_TAKE(arena, btg_anchors, rows)};
    for (size_t l = 0; l <= encoding.depth; l++) {
        btg_activations *words = encoding.layers[l] = WO_TAKE(arena, btg_activations, rows);
        if (words) memset(words + encoding.length, 0, (rows - encoding.length) * sizeof *words);
    }
    return encoding;
}

WO_INLINE void add_vector(float *sum, const float *added, size_t count) {
    EACH_VECTOR(c, count) WO_AT(sum + c) += WO_AT(added + c);
}

WO_KERNEL(wo_btg_embed, (const btg_network *network, const btg_word *words, btg_encoding *encoding),
          (network, words, encoding)) {
    for (size_t i = 0; i < encoding->length; i++) {
        float sum[BTG_WIDTH] = {0};
        for (int a = 0; a < BTG_ATTRIBUTES; a++)
            if (words[i].rows[a] != WO_ABSENT)
                add_vector(sum, network->embeddings[words[i].rows[a]], BTG_WIDTH);
        memcpy(encoding->layers[0][i].sources[BTG_SELF], sum, sizeof sum);
    }
}

#define OFFSET(member) (offsetof(btg_weights, member) / sizeof(float))

btg_dense wo_btg_dense(size_t matrix, bool tree) {
    if (matrix == BTG_TO_ANCHORS)
        return (btg_dense){OFFSET(anchors), BTG_WIDTH,
                           (tree ? BTG_ANCHORS : BTG_ANCESTOR) * BTG_HIDDEN,
                           BTG_ANCHORS * BTG_HIDDEN};
    size_t layer = matrix % BTG_LAYERS, shift = layer * sizeof(btg_layer) / sizeof(float);
    if (layer >= depth_of(tree)) return (btg_dense){0};
    if (matrix < BTG_MIX)
        return (btg_dense){OFFSET(layers[0].gates) + shift, BTG_WIDTH, 2 * BTG_WIDTH,
                           2 * BTG_WIDTH};
    return (btg_dense){OFFSET(layers[0].mix) + shift, (tree ? BTG_SOURCES : BTG_HEAD) * BTG_WIDTH,
                       BTG_WIDTH, BTG_WIDTH};
}

btg_byte_matrix *wo_btg_byte_matrices(const btg_network *network, bool transposed,
                                      wo_arena *arena) {
    _Static_assert(BTG_SOURCES * BTG_WIDTH <= BTG_MAX_BYTE_INPUTS &&
                       BTG_ANCHORS * BTG_HIDDEN <= BTG_MAX_BYTE_INPUTS,
                   "a matrix has too many inputs");
    static const float zeros[BTG_MAX_BYTE_INPUTS];
    btg_byte_matrix *matrices = WO_TAKE(arena, btg_byte_matrix, BTG_MATRICES);
    for (size_t m = 0; matrices && m < BTG_MATRICES; m++) {
        btg_dense d = wo_btg_dense(m, network->needs & WO_TREE);
        const float *biases = (const float *)network->weights + d.offset;
        matrices[m] = transposed
                          ? wo_btg_byte_matrix(network->simd, d.outputs, d.inputs, zeros, arena)
                          : wo_btg_byte_matrix(network->simd, d.inputs, d.outputs, biases, arena);
    }
    return matrices;
}

void wo_btg_quantise_dense(const btg_network *network, size_t matrix, btg_byte_matrix *matrices,
                           btg_byte_matrix *transposes) {
    btg_dense d = wo_btg_dense(matrix, network->needs & WO_TREE);
    const float *weights = (const float *)network->weights + d.offset + d.stride;
    wo_btg_quantise(network->simd, &matrices[matrix], weights, d.stride);
    if (!transposes) return;
    /* Every matrix has BTG_WIDTH inputs or BTG_WIDTH outputs. */
    float transposed[BTG_WIDTH * BTG_MAX_BYTE_INPUTS];
    for (size_t i = 0; i < d.inputs; i += WO_LANES)
        for (size_t o = 0; o < d.outputs; o++)
            for (size_t lane = i; lane < i + WO_LANES; lane++)
                transposed[o * d.inputs + lane] = weights[lane * d.stride + o];
    wo_btg_quantise(network->simd, &transposes[matrix], transposed, d.inputs);
}

/* Computes out = in * weights + biases, where the inputs are the start of each word's
 * activations. */
static void affine(const btg_network *network, size_t matrix, size_t rows, btg_activations *in,
                   btg_matrix out) {
    if (network->byte_matrices) {
        wo_btg_multiply_bytes(&network->byte_matrices[matrix], (btg_matrix){(float *)in, STEP},
                              rows, out);
        return;
    }
    btg_dense d = wo_btg_dense(matrix, network->needs & WO_TREE);
    const float *biases = (const float *)network->weights + d.offset;
    wo_btg_multiply(network->simd, &(btg_product){out,
                                                  biases,
                                                  {(const float *)in, STEP, 1},
                                                  biases + d.stride,
                                                  d.stride,
                                                  rows,
                                                  d.inputs,
                                                  d.outputs});
}

/* Adds to the gradient of the matrix, and writes that of the inputs to `d_in`, whose rows are a
 * word's activations apart. The former is the sum of many small terms, so it stays in floats. */
WO_INLINE void affine_backwards(const btg_network *network, btg_backprop backprop, size_t matrix,
                                const btg_encoding *e, const btg_activations *in, btg_matrix d_out,
                                float *d_in) {
    btg_dense d = wo_btg_dense(matrix, network->needs & WO_TREE);
    float *d_biases = (float *)backprop.gradient + d.offset;
    for (size_t i = 0; i < e->rows; i++)
        add_vector(d_biases, d_out.at + i * d_out.stride, d.outputs);
    wo_btg_multiply(network->simd, &(btg_product){{d_biases + d.stride, d.stride},
                                                  NULL,
                                                  {(const float *)in, 1, STEP},
                                                  d_out.at,
                                                  d_out.stride,
                                                  d.inputs,
                                                  e->length,
                                                  d.outputs});
    wo_btg_multiply_bytes(&backprop.transposed[matrix], d_out, e->rows, (btg_matrix){d_in, STEP});
}

/* Returns the word that a channel reaches at `step`. Half of the channels read forwards, and half
 * backwards. */
WO_INLINE size_t word_at(size_t step, size_t channel, size_t length) {
    return channel < HALF ? step : length - 1 - step;
}

/* A word's context leaves the word itself out, so a gate that keeps nothing shows its neighbour. */
WO_INLINE void scan(btg_activations *words, size_t length) {
    EACH_VECTOR(c, BTG_WIDTH) {
        wo_floats average = {0};
        for (size_t step = 0; step < length; step++) {
            btg_activations *word = &words[word_at(step, c, length)];
            wo_floats keep = wo_sigmoid2(WO_AT(word->keep + c));
            WO_AT(word->keep + c) = keep;
            WO_AT(word->sources[BTG_CONTEXT] + c) = average;
            average = keep * average + (1 - keep) * WO_AT(word->add + c);
        }
    }
}

WO_INLINE void scan_backwards(const btg_activations *words, size_t length, btg_activations *d) {
    EACH_VECTOR(c, BTG_WIDTH) {
        wo_floats d_average = {0};
        for (size_t step = length; step--;) {
            size_t i = word_at(step, c, length);
            wo_floats keep = WO_AT(words[i].keep + c), d_add = (1 - keep) * d_average;
            wo_floats kept = WO_AT(words[i].sources[BTG_CONTEXT] + c) - WO_AT(words[i].add + c);
            WO_AT(d[i].add + c) = d_add;
            WO_AT(d[i].keep + c) = LN_2 * keep * kept * d_add;
            d_average = keep * d_average + WO_AT(d[i].sources[BTG_CONTEXT] + c);
        }
    }
}

WO_KERNEL(wo_btg_encode, (const btg_network *network, btg_encoding *encoding),
          (network, encoding)) {
    btg_encoding e = *encoding;
    for (size_t l = 0; l < e.depth; l++) {
        btg_activations *words = e.layers[l], *next = e.layers[l + 1];
        affine(network, BTG_GATES + l, e.rows, words, (btg_matrix){words->keep, STEP});
        scan(words, e.length);
        for (size_t i = 0; e.heads && i < e.length; i++) {
            size_t head = e.heads[i] ? (size_t)e.heads[i] - 1 : e.length;
            memcpy(words[i].sources[BTG_HEAD], words[head].sources[BTG_SELF],
                   sizeof(btg_embedding));
        }
        affine(network, BTG_MIX + l, e.rows, words, (btg_matrix){words->mixed, STEP});
        for (size_t i = 0; i < e.length; i++) EACH_VECTOR(c, BTG_WIDTH) {
                wo_floats mixed = WO_AT(words[i].mixed + c);
                WO_AT(next[i].sources[BTG_SELF] + c) =
                    WO_AT(words[i].sources[BTG_SELF] + c) + wo_where_above(mixed, 0, mixed);
            }
    }
    affine(network, BTG_TO_ANCHORS, e.rows, e.layers[e.depth],
           (btg_matrix){(float *)e.anchors, BTG_ANCHORS * BTG_HIDDEN});
}

WO_KERNEL(wo_btg_encode_backwards,
          (const btg_network *network, btg_backprop backprop, const btg_encoding *encoding,
           btg_encoding *gradient),
          (network, backprop, encoding, gradient)) {
    btg_encoding e = *encoding;
    affine_backwards(network, backprop, BTG_TO_ANCHORS, &e, e.layers[e.depth],
                     (btg_matrix){(float *)gradient->anchors, BTG_ANCHORS * BTG_HIDDEN},
                     gradient->layers[e.depth]->sources[BTG_SELF]);
    for (size_t l = e.depth; l--;) {
        const btg_activations *words = e.layers[l], *d_next = gradient->layers[l + 1];
        btg_activations *d = gradient->layers[l];
        for (size_t i = 0; i < e.length; i++) EACH_VECTOR(c, BTG_WIDTH) {
                wo_floats d_out = WO_AT(d_next[i].sources[BTG_SELF] + c);
                WO_AT(d[i].mixed + c) = wo_where_above(WO_AT(words[i].mixed + c), 0, d_out);
            }
        affine_backwards(network, backprop, BTG_MIX + l, &e, words, (btg_matrix){d->mixed, STEP},
                         (float *)d->sources);
        for (size_t i = 0; e.heads && i < e.length; i++)
            if (e.heads[i])
                add_vector(d[e.heads[i] - 1].sources[BTG_SELF], d[i].sources[BTG_HEAD], BTG_WIDTH);
        scan_backwards(words, e.length, d);
        float *through_gates = d->sources[BTG_CONTEXT]; /* The scan has finished with this. */
        affine_backwards(network, backprop, BTG_GATES + l, &e, words, (btg_matrix){d->keep, STEP},
                         through_gates);
        for (size_t i = 0; i < e.length; i++) EACH_VECTOR(c, BTG_WIDTH)
        WO_AT(d[i].sources[BTG_SELF] + c) +=
            WO_AT(through_gates + i * STEP + c) + WO_AT(d_next[i].sources[BTG_SELF] + c);
    }
}
