/* A decoder's calls to a feature, for the translation "here | comes he | .".
 *
 *     cc examples/feature.c $(wordorder config) -o feature
 *     ./feature "ReorderingStructure path=tests/c/table1.edges"
 */
#include <stdio.h>
#include <stdlib.h>
#include <wordorder.h>

static wo_error error;

static void check(wo_status status) {
    if (status == WO_OK) return;
    fprintf(stderr, "%s\n", error.message);
    exit(1);
}

int main(int argc, char **argv) {
    const char *tokens[] = {"here", "he", "comes", "."};
    const struct {
        size_t begin, end;
        wo_link links[2];
    } options[] = {{0, 1, {{0, 0}}}, {1, 3, {{0, 1}, {1, 0}}}, {3, 4, {{0, 0}}}};

    wo_feature *feature;
    wo_context *context;
    check(wo_feature_open(argc > 1 ? argv[1] : "", &feature, &error));
    check(wo_feature_begin(feature, tokens, 4, &context, &error));

    void *state = calloc(1, wo_feature_state_size(context));
    float score = 0;
    for (size_t i = 0; state && i < 3; i++) {
        size_t begin = options[i].begin, end = options[i].end;
        wo_phrase phrase;
        check(
            wo_feature_phrase(context, begin, end, options[i].links, end - begin, &phrase, &error));
        score += phrase.score + wo_feature_extend(context, state, &phrase, state);
    }
    printf("%.2f\n", score);

    free(state);
    wo_feature_end(context);
    wo_feature_close(feature);
    return 0;
}
