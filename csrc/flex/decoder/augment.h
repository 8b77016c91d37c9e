/* Rule augmentation: a matched rule gets a flexible non-terminal for each floating child. */
#pragma once

#include "flex/decoder/match.h"

/* A rule's lattice, with what its edges score. Tables have a row for each floating child and a
 * column for each step. */
typedef struct wo_flex_application {
    wo_flex_match match;
    wo_flex_skeleton skeleton;
    size_t non_terminals;
    wo_flex_edge_features *features;
    float *scores;  /* of inserting there, without the child's own score or preference */
    float *futures; /* the best that the child can add, there or later */
    float *rest;    /* for each symbol, what it and those after it are expected to add */
} wo_flex_application;

/* NULL when memory runs out. */
const wo_flex_application *wo_flex_augment(wo_flex_workspace *workspace,
                                           const wo_flex_match *match);

/* A vertex, and the first floating child that may still be deleted.
 *
 * A child that is translated as nothing has no position. So a path deletes such children first, in
 * order, and does not crowd the beam with all the places where nothing could go. */
typedef struct wo_flex_point {
    wo_flex_vertex vertex;
    size_t deletable;
} wo_flex_point;

static inline wo_flex_point wo_flex_first_point(const wo_flex_application *application) {
    return (wo_flex_point){wo_flex_first_vertex(&application->skeleton), 0};
}

/* What all that is left of a path is expected to add. */
float wo_flex_future(const wo_flex_workspace *workspace, const wo_flex_application *application,
                     wo_flex_point point);

/* WO_FLEX_END finishes a rule that has no non-terminal. */
typedef enum wo_flex_action {
    WO_FLEX_END,
    WO_FLEX_FILL,
    WO_FLEX_INSERT,
    WO_FLEX_DELETE
} wo_flex_action;

/* A path on from a point, over terminals, that then deals with one more non-terminal. */
typedef struct wo_flex_choice {
    wo_flex_vertex at; /* where it does so */
    uint8_t action;
    uint8_t flexible; /* which it inserts or deletes */
    float score;      /* without the filler's own score or preference */
    float estimate;   /* of all from the point on, with the best filler */
} wo_flex_choice;

#define WO_FLEX_MAX_CHOICES (WO_MAX_FLEXIBLE * (WO_FLEX_MAX_RULE_LENGTH + 2) + 1)

/* There is at least one, if a non-terminal is left and the point was reached by a choice. */
size_t wo_flex_list_choices(wo_flex_workspace *workspace, const wo_flex_application *application,
                            wo_flex_point point, wo_flex_choice *choices);
wo_flex_point wo_flex_point_after(const wo_flex_application *application,
                                  const wo_flex_choice *choice);

/* The items that a choice can take, best first. */
size_t wo_flex_fillers(const wo_flex_workspace *workspace, const wo_flex_application *application,
                       const wo_flex_choice *choice, struct wo_flex_item *const **fillers);

static inline const wo_flex_step *wo_flex_step_of(const wo_flex_application *application,
                                                  const wo_flex_choice *choice) {
    return &application->skeleton.steps[choice->at.step];
}

/* The first symbol at or after a step. */
static inline uint8_t wo_flex_symbol_at(const wo_flex_application *application, size_t step) {
    const wo_flex_skeleton *skeleton = &application->skeleton;
    return step < skeleton->step_count ? skeleton->steps[step].symbol
                                       : (uint8_t)skeleton->shape.length;
}

/* The value of WO_FLEX_EDGE_FEATURE + WO_PREFERENCE, once the filler is known. */
static inline float wo_flex_preference_feature(const wo_flex_application *application,
                                               const wo_flex_choice *choice, bool prefers_left) {
    if (choice->action != WO_FLEX_INSERT) return 0;
    return wo_flex_preference(wo_flex_step_of(application, choice), prefers_left) - 1;
}

/* Adds the features of a choice's edge, but for its preference. */
void wo_flex_add_choice_features(wo_flex_workspace *workspace,
                                 const wo_flex_application *application,
                                 const wo_flex_choice *choice, float *features);
