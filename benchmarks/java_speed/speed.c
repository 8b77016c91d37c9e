/* Usage: speed MODEL SENTENCES PASSES. Prints the CPU microseconds that wo_preorder takes for a
 * sentence. A sentence is a line of `word tag relation head` for each word, all split by tabs. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <wordorder.h>

enum { MAX_SENTENCES = 100000 };

static wo_sentence parse(char *line, unsigned needs) {
    size_t tabs = 0;
    for (const char *c = line; *c; c++) tabs += *c == '\t';
    size_t length = (tabs + 1) / 4;
    const char **text = malloc(3 * length * sizeof *text);
    int32_t *heads = malloc(length * sizeof *heads);
    for (size_t i = 0; i < length; i++) {
        for (size_t column = 0; column < 3; column++)
            text[column * length + i] = strsep(&line, "\t");
        heads[i] = atoi(strsep(&line, "\t"));
    }
    return (wo_sentence){.length = length,
                         .words = text,
                         .tags = needs & WO_TAGS ? text + length : NULL,
                         .relations = needs & WO_TREE ? text + 2 * length : NULL,
                         .heads = needs & WO_TREE ? heads : NULL};
}

int main(int argc, char **argv) {
    static wo_sentence sentences[MAX_SENTENCES];
    wo_model *model;
    FILE *file = argc == 4 ? fopen(argv[2], "r") : NULL;
    if (!file || wo_model_load(argv[1], &model, NULL)) return 1;
    size_t count = 0, capacity, found;
    for (char *line = NULL; count < MAX_SENTENCES && getline(&line, &capacity, file) > 0;
         line = NULL)
        sentences[count++] = parse(line, wo_model_needs(model));

    wo_workspace *workspace = wo_workspace_new();
    const wo_order *orders;
    size_t calls = count * (size_t)atoi(argv[3]);
    clock_t start = clock();
    for (size_t i = 0; i < calls; i++)
        if (wo_preorder(model, workspace, &sentences[i % count], 1, &orders, &found, NULL))
            return 1;
    printf("%f\n", 1e6 * (double)(clock() - start) / CLOCKS_PER_SEC / (double)calls);
    return 0;
}
