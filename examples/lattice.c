/* Builds the lattice of one rule, and finds its best order as another decoder would.
 *
 *     cc examples/lattice.c $(wordorder config) -lm -o lattice
 *     ./lattice flex.wo
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <wordorder.h>

/* `read [book]` became `[book] o yomi mashita`, and the children `he` and `.` float. */
static const wo_symbol RULE[] = {
    {WO_FIXED, "book", "NOUN", 2},     {WO_TERMINAL, "o", "ADP", 0},
    {WO_TERMINAL, "yomi", "VERB", -1}, {WO_TERMINAL, "mashita", "AUX", 2},
    {WO_FLEXIBLE, "he", "PRON", 2, 1}, {WO_FLEXIBLE, ".", "PUNCT", 2, 0}};
static const wo_precedence HE_BEFORE_STOP = {4, 5};

/* A real decoder would weight these, and add its language model. */
static double score_of(const wo_lattice_edge *edge) {
    double score = 0;
    for (int f = WO_PREFERENCE; f < WO_EDGE_FEATURES; f++) score += log(edge->features[f] + 0.01);
    return score;
}

static int print_best_order(const wo_lattice *lattice) {
    size_t count, vertices = wo_lattice_vertex_count(lattice);
    const wo_lattice_edge *edges = wo_lattice_edges(lattice, &count);
    printf("%zu vertices, %zu edges\n", vertices, count);
    struct {
        double score;
        const wo_lattice_edge *edge;
    } *best = calloc(vertices, sizeof *best); /* from each vertex to the last */
    if (!best) return 1;
    for (const wo_lattice_edge *edge = edges + count; edge-- > edges;) {
        double score = score_of(edge) + best[edge->to].score;
        if (best[edge->from].edge && score < best[edge->from].score) continue;
        best[edge->from].score = score;
        best[edge->from].edge = edge;
    }
    for (const wo_lattice_edge *edge = best[0].edge; edge; edge = best[edge->to].edge) {
        const wo_symbol *symbol = &RULE[edge->symbol];
        printf(symbol->kind == WO_TERMINAL ? "%s" : "[%s]", symbol->word);
        putchar(edge->to == vertices - 1 ? '\n' : ' ');
    }
    free(best);
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    wo_model *model = NULL;
    wo_lattice *lattice = NULL;
    wo_error error = {"out of memory"};
    size_t length = sizeof RULE / sizeof *RULE;

    int failed = wo_model_load(argv[1], &model, &error) ||
                 wo_lattice_new(model, RULE, length, &HE_BEFORE_STOP, 1, &lattice, &error) ||
                 print_best_order(lattice);
    if (failed) fprintf(stderr, "%s\n", error.message);

    wo_lattice_free(lattice);
    wo_model_free(model);
    return failed;
}
