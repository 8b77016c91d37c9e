/* Rule augmentation: a matched rule gets a flexible non-terminal for each floating child. */
#pragma once

#include "chart/match.h"

/* A rule's lattice, with what its edges score. Tables have a row for each floating child and a
 * column for each step. */
typedef struct wo_application {
    wo_match match;
    wo_skeleton skeleton;
    size_t non_terminals;
    wo_edge_features *features;
    float *scores;  /* of inserting there, without the child's own score or preference */
    float *futures; /* the best that the child can add, there or later */
    float *rest;    /* for each symbol, what it and those after it are expected to add */
} wo_application;

/* NULL when memory runs out. */
const wo_application *wo_augment(wo_chart *chart, const wo_match *match);

/* What all that is left of a path from `vertex` is expected to add. */
float wo_future(const wo_application *application, wo_vertex vertex);

/* A path on from a vertex, over terminals, to the edge of one more non-terminal. */
typedef struct wo_choice {
    wo_vertex at;     /* where that edge starts */
    uint8_t flexible; /* which it inserts, if the step is a position */
    float score;      /* of the edge, without the filler's own score or preference */
    float estimate;   /* of all from the vertex on, with the best filler */
} wo_choice;

#define WO_MAX_CHOICES (WO_MAX_FLEXIBLE * (WO_MAX_RULE_LENGTH + 1) + 1)

size_t wo_list_choices(wo_chart *chart, const wo_application *application, wo_vertex vertex,
                       wo_choice *choices);

static inline const wo_step *wo_step_of(const wo_application *application,
                                        const wo_choice *choice) {
    return &application->skeleton.steps[choice->at.step];
}

static inline const wo_cell *
wo_chosen_cell(const wo_chart *chart, const wo_application *application, const wo_choice *choice) {
    const wo_step *step = wo_step_of(application, choice);
    return step->allowed
               ? &chart->cells[application->match.site->floating[choice->flexible]][WO_FULL]
               : wo_fixed_cell(chart, &application->match, step->symbol);
}

/* The first symbol at or after a step. */
static inline uint8_t wo_symbol_at(const wo_application *application, size_t step) {
    const wo_skeleton *skeleton = &application->skeleton;
    return step < skeleton->step_count ? skeleton->steps[step].symbol
                                       : (uint8_t)skeleton->shape.length;
}

/* The value of WO_F_EDGE + WO_PREFERENCE, once the filler is known. */
float wo_preference_feature(const wo_step *step, bool prefers_left);
/* Adds the features of a choice's edge, but for its preference. */
void wo_add_choice_features(wo_chart *chart, const wo_application *application,
                            const wo_choice *choice, float *features);
