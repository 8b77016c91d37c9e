/* Gates depend on a word alone, not on the running average, so all the products of a layer are done
 * for the whole sentence at once and only a cheap scan goes word by word. */
#include "reorder/btg/encoder.h"

#include "reorder/btg/matrix.h"

enum { STEP = sizeof(btg_activations) / sizeof(float), HALF = BTG_WIDTH / 2 };
static const float LN_2 = 0.69314718f;

#define EACH_VECTOR(c, count) for (size_t c = 0; c < (count); c += WO_LANES)

btg_encoding wo_btg_encoding(const btg_network *network, const wo_sentence *sentence,
                             wo_arena *arena) {
    bool tree = network->needs & WO_TREE;
    size_t rows = (sentence->length + tree + BTG_ROW_BLOCK - 1) / BTG_ROW_BLOCK * BTG_ROW_BLOCK;
    btg_encoding encoding = {.length = sentence->length,
                             .rows = rows,
                             .depth = tree ? 1 : BTG_LAYERS,
                             .heads = tree ? sentence->heads : NULL,
                             .anchors = WO_TAKE_ZEROED(arena, btg_anchors, rows)};
    for (size_t l = 0; l <= encoding.depth; l++)
        encoding.layers[l] = WO_TAKE_ZEROED(arena, btg_activations, rows);
    return encoding;
}

WO_INLINE void add_vector(float *sum, const float *added, size_t count) {
    EACH_VECTOR(c, count) WO_AT(sum + c) += WO_AT(added + c);
}

WO_KERNEL(wo_btg_embed, (const btg_network *network, const btg_word *words, btg_encoding *encoding),
          (network, words, encoding)) {
    for (size_t i = 0; i < encoding->length; i++)
        for (int a = 0; a < BTG_ATTRIBUTES; a++)
            if (words[i].rows[a] != WO_ABSENT)
                add_vector(encoding->layers[0][i].sources[BTG_SELF],
                           network->embeddings[words[i].rows[a]], BTG_WIDTH);
}

/* One of the weights' matrices, as far as the model uses it. */
typedef struct dense {
    size_t offset; /* in floats from the start of the weights */
    size_t inputs, outputs;
    size_t all_inputs, all_outputs;
} dense;

#define OFFSET(member) (offsetof(btg_weights, member) / sizeof(float))

static dense gates_of(size_t layer) {
    return (dense){OFFSET(layers[0].gates) + layer * sizeof(btg_layer) / sizeof(float), BTG_WIDTH,
                   2 * BTG_WIDTH, BTG_WIDTH, 2 * BTG_WIDTH};
}

static dense mix_of(size_t layer, bool tree) {
    return (dense){OFFSET(layers[0].mix) + layer * sizeof(btg_layer) / sizeof(float),
                   (tree ? BTG_SOURCES : BTG_HEAD) * BTG_WIDTH, BTG_WIDTH, BTG_SOURCES * BTG_WIDTH,
                   BTG_WIDTH};
}

static dense anchors_of(bool tree) {
    return (dense){OFFSET(anchors), BTG_WIDTH, (tree ? BTG_ANCHORS : BTG_ANCESTOR) * BTG_HIDDEN,
                   BTG_WIDTH, BTG_ANCHORS * BTG_HIDDEN};
}

static void transpose(dense d, const btg_weights *weights, btg_weights *transposed) {
    const float *from = (const float *)weights + d.offset + d.all_outputs;
    float *to = (float *)transposed + d.offset + d.all_outputs;
    for (size_t i = 0; i < d.all_inputs; i++)
        for (size_t o = 0; o < d.all_outputs; o++)
            to[o * d.all_inputs + i] = from[i * d.all_outputs + o];
}

void wo_btg_transpose(const btg_weights *weights, btg_weights *transposed) {
    for (size_t l = 0; l < BTG_LAYERS; l++) {
        transpose(gates_of(l), weights, transposed);
        transpose(mix_of(l, true), weights, transposed);
    }
    transpose(anchors_of(true), weights, transposed);
    for (size_t h = 0; h < BTG_HIDDEN; h++)
        for (size_t role = 0; role < BTG_ROLES; role++)
            ((float *)transposed->roles)[role * BTG_HIDDEN + h] = weights->roles[h][role];
}

/* Computes out = in * weights + biases, where the inputs are the start of each word's
 * activations. */
WO_INLINE void affine(const btg_network *network, dense d, size_t rows, const btg_activations *in,
                      btg_matrix out) {
    const float *biases = (const float *)network->weights + d.offset;
    for (size_t i = 0; i < rows; i++)
        EACH_VECTOR(c, d.outputs) WO_AT(out.at + i * out.stride + c) = WO_AT(biases + c);
    wo_btg_multiply(network->simd, &(btg_product){out,
                                                  {(const float *)in, STEP, 1},
                                                  biases + d.all_outputs,
                                                  d.all_outputs,
                                                  rows,
                                                  d.inputs,
                                                  d.outputs});
}

WO_INLINE void affine_backwards(const btg_network *network, btg_backprop backprop, dense d,
                                size_t rows, const btg_activations *in, btg_matrix d_out,
                                btg_activations *d_in) {
    float *d_biases = (float *)backprop.gradient + d.offset;
    const float *transposed = (const float *)backprop.transposed + d.offset + d.all_outputs;
    for (size_t i = 0; i < rows; i++) add_vector(d_biases, d_out.at + i * d_out.stride, d.outputs);
    wo_btg_multiply(network->simd, &(btg_product){{d_biases + d.all_outputs, d.all_outputs},
                                                  {(const float *)in, 1, STEP},
                                                  d_out.at,
                                                  d_out.stride,
                                                  d.inputs,
                                                  rows,
                                                  d.outputs});
    wo_btg_multiply(network->simd, &(btg_product){{(float *)d_in, STEP},
                                                  {d_out.at, d_out.stride, 1},
                                                  transposed,
                                                  d.all_inputs,
                                                  rows,
                                                  d.outputs,
                                                  d.inputs});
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
        affine(network, gates_of(l), e.rows, words, (btg_matrix){words->keep, STEP});
        scan(words, e.length);
        for (size_t i = 0; e.heads && i < e.length; i++)
            if (e.heads[i])
                add_vector(words[i].sources[BTG_HEAD], words[e.heads[i] - 1].sources[BTG_SELF],
                           BTG_WIDTH);
        affine(network, mix_of(l, e.heads), e.rows, words, (btg_matrix){words->mixed, STEP});
        for (size_t i = 0; i < e.length; i++) EACH_VECTOR(c, BTG_WIDTH) {
                wo_floats mixed = WO_AT(words[i].mixed + c);
                WO_AT(next[i].sources[BTG_SELF] + c) =
                    WO_AT(words[i].sources[BTG_SELF] + c) + wo_where_above(mixed, 0, mixed);
            }
    }
    affine(network, anchors_of(e.heads), e.rows, e.layers[e.depth],
           (btg_matrix){(float *)e.anchors, BTG_ANCHORS * BTG_HIDDEN});
}

WO_KERNEL(wo_btg_encode_backwards,
          (const btg_network *network, btg_backprop backprop, const btg_encoding *encoding,
           btg_encoding *gradient),
          (network, backprop, encoding, gradient)) {
    btg_encoding e = *encoding;
    affine_backwards(network, backprop, anchors_of(e.heads), e.rows, e.layers[e.depth],
                     (btg_matrix){(float *)gradient->anchors, BTG_ANCHORS * BTG_HIDDEN},
                     gradient->layers[e.depth]);
    for (size_t l = e.depth; l--;) {
        const btg_activations *words = e.layers[l], *d_next = gradient->layers[l + 1];
        btg_activations *d = gradient->layers[l];
        for (size_t i = 0; i < e.length; i++) EACH_VECTOR(c, BTG_WIDTH) {
                wo_floats d_out = WO_AT(d_next[i].sources[BTG_SELF] + c);
                WO_AT(d[i].sources[BTG_SELF] + c) = d_out;
                WO_AT(d[i].mixed + c) = wo_where_above(WO_AT(words[i].mixed + c), 0, d_out);
            }
        affine_backwards(network, backprop, mix_of(l, e.heads), e.rows, words,
                         (btg_matrix){d->mixed, STEP}, d);
        for (size_t i = 0; e.heads && i < e.length; i++)
            if (e.heads[i])
                add_vector(d[e.heads[i] - 1].sources[BTG_SELF], d[i].sources[BTG_HEAD], BTG_WIDTH);
        scan_backwards(words, e.length, d);
        affine_backwards(network, backprop, gates_of(l), e.rows, words, (btg_matrix){d->keep, STEP},
                         d);
    }
}
