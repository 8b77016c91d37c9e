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

/* A vertex, and the first floating child that may still be deleted.
 *
 * A child that is translated as nothing has no position. So a path deletes such children first, in
 * order, and does not crowd the beam with all the places where nothing could go. */
typedef struct wo_point {
    wo_vertex vertex;
    size_t deletable;
} wo_point;

static inline wo_point wo_first_point(const wo_application *application) {
    return (wo_point){wo_first_vertex(&application->skeleton), 0};
}

/* What all that is left of a path is expected to add. */
float wo_future(const wo_chart *chart, const wo_application *application, wo_point point);

/* WO_END finishes a rule that has no non-terminal. */
typedef enum wo_action { WO_END, WO_FILL, WO_INSERT, WO_DELETE } wo_action;

/* A path on from a point, over terminals, that then deals with one more non-terminal. */
typedef struct wo_choice {
    wo_vertex at; /* where it does so */
    uint8_t action;
    uint8_t flexible; /* which it inserts or deletes */
    float score;      /* without the filler's own score or preference */
    float estimate;   /* of all from the point on, with the best filler */
} wo_choice;

#define WO_MAX_CHOICES (WO_MAX_FLEXIBLE * (WO_MAX_RULE_LENGTH + 2) + 1)

/* There is at least one, if a non-terminal is left and the point was reached by a choice. */
size_t wo_list_choices(wo_chart *chart, const wo_application *application, wo_point point,
                       wo_choice *choices);
wo_point wo_point_after(const wo_application *application, const wo_choice *choice);

/* The items that a choice can take, best first. */
size_t wo_fillers(const wo_chart *chart, const wo_application *application, const wo_choice *choice,
                  struct wo_item *const **fillers);

static inline const wo_step *wo_step_of(const wo_application *application,
                                        const wo_choice *choice) {
    return &application->skeleton.steps[choice->at.step];
}

/* The first symbol at or after a step. */
static inline uint8_t wo_symbol_at(const wo_application *application, size_t step) {
    const wo_skeleton *skeleton = &application->skeleton;
    return step < skeleton->step_count ? skeleton->steps[step].symbol
                                       : (uint8_t)skeleton->shape.length;
}

/* The value of WO_F_EDGE + WO_PREFERENCE, once the filler is known. */
static inline float wo_preference_feature(const wo_application *application,
                                          const wo_choice *choice, bool prefers_left) {
    if (choice->action != WO_INSERT) return 0;
    return wo_preference(wo_step_of(application, choice), prefers_left) - 1;
}

/* Adds the features of a choice's edge, but for its preference. */
void wo_add_choice_features(wo_chart *chart, const wo_application *application,
                            const wo_choice *choice, float *features);
