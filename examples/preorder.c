/* Preorders the words on its command line.
 *
 *     cc examples/preorder.c $(wordorder config) -o preorder
 *     ./preorder moses_ini_examples/data/btg.wo he ate the rice .
 */
#include <stdio.h>
#include <wordorder.h>

int main(int argc, char **argv) {
    if (argc < 2) return 2;
    wo_sentence sentence = {.length = (size_t)argc - 2, .words = (const char *const *)argv + 2};
    wo_workspace *workspace = wo_workspace_new();
    wo_model *model = NULL;
    wo_error error = {"out of memory"};
    const wo_order *orders;
    size_t count;

    int failed = !workspace || wo_model_load(argv[1], &model, &error) ||
                 wo_preorder(model, workspace, &sentence, 1, &orders, &count, &error);
    if (failed) fprintf(stderr, "%s\n", error.message);
    for (size_t i = 0; !failed && i < sentence.length; i++)
        printf("%s%c", sentence.words[orders[0].positions[i]],
               i + 1 < sentence.length ? ' ' : '\n');

    wo_model_free(model);
    wo_workspace_free(workspace);
    return failed;
}
