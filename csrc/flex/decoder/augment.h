/* Rule augmentation: a matched rule gets a flexible non-terminal for each floating child. */
#pragma once

#include "flex/decoder/match.h"

/* A matched rule with its lattice and the scores of the lattice's edges. `features`, `scores` and
 * `futures` are tables with a row for each floating child and a column for each step. */
typedef struct wo_flex_application {
    wo_flex_match match;
    wo_flex_skeleton skeleton;
    size_t non_terminals; /* how many there are, both fixed and flexible */
    wo_flex_edge_features *features;
    /* The score of inserting the child at the step, without its own score or its preference. */
    float *scores;
    /* The best score that the child can add if it is inserted at this step or a later one. */
    float *futures;
    /* For each symbol, the estimated score of that symbol and all those after it. */
    float *suffix_scores;
} wo_flex_application;

/* Builds and scores the lattice of a matched rule, in the workspace's arena. The cells below the
 * rule's root must already be filled. Returns NULL when memory runs out. */
const wo_flex_application *wo_flex_augment(wo_flex_workspace *workspace,
                                           const wo_flex_match *match);

/* The state of a path through a rule's lattice: its vertex, and the index of the first floating
 * child that it may still delete.
 *
 * To delete a child is to translate it as nothing, so that it takes no position. A path makes all
 * its deletions first, in order of index. Otherwise the beam would fill with paths that differ only
 * in where they put an empty translation. */
typedef struct wo_flex_path_state {
    wo_flex_vertex vertex;
    size_t deletable;
} wo_flex_path_state;

static inline wo_flex_path_state wo_flex_initial_state(const wo_flex_application *application) {
    return (wo_flex_path_state){wo_flex_first_vertex(&application->skeleton), 0};
}

/* Estimates the score that a path will gain between `state` and the end of its rule. */
float wo_flex_future_score(const wo_flex_workspace *workspace,
                           const wo_flex_application *application, wo_flex_path_state state);

/* A path can fill a fixed non-terminal, insert a floating child, or delete one. WO_FLEX_END
 * finishes a rule that has no non-terminal. */
typedef enum wo_flex_action {
    WO_FLEX_END,
    WO_FLEX_FILL,
    WO_FLEX_INSERT,
    WO_FLEX_DELETE
} wo_flex_action;

/* One way to extend a path: it reads any terminals up to `at`, and there applies `action` to one
 * non-terminal. The translation that takes the non-terminal's place is called its filler. */
typedef struct wo_flex_choice {
    wo_flex_vertex at;
    uint8_t action;   /* a wo_flex_action */
    uint8_t flexible; /* the index of the floating child that is inserted or deleted */
    float score;      /* the action's score, without the filler's own score or preference */
    float estimate;   /* the estimated score of the whole rest of the path, with the best filler */
} wo_flex_choice;

#define WO_FLEX_MAX_CHOICES (WO_MAX_FLEXIBLE * (WO_FLEX_MAX_RULE_LENGTH + 2) + 1)

/* Writes the ways to extend a path from `state` into `choices`, which must have room for
 * WO_FLEX_MAX_CHOICES, and returns their number. There is at least one if a non-terminal is left
 * and the state was itself reached by a choice. */
size_t wo_flex_list_choices(wo_flex_workspace *workspace, const wo_flex_application *application,
                            wo_flex_path_state state, wo_flex_choice *choices);
/* Returns the state of a path just after it has made `choice`. */
wo_flex_path_state wo_flex_state_after(const wo_flex_application *application,
                                       const wo_flex_choice *choice);

/* Sets `fillers` to the items that can fill a choice's non-terminal, best first, and returns their
 * number. */
size_t wo_flex_fillers(const wo_flex_workspace *workspace, const wo_flex_application *application,
                       const wo_flex_choice *choice, struct wo_flex_item *const **fillers);

static inline const wo_flex_step *wo_flex_step_of(const wo_flex_application *application,
                                                  const wo_flex_choice *choice) {
    return &application->skeleton.steps[choice->at.step];
}

/* Returns the index of the first symbol at or after a step, or the rule's length if there is
 * none. */
static inline uint8_t wo_flex_symbol_at(const wo_flex_application *application, size_t step) {
    const wo_flex_skeleton *skeleton = &application->skeleton;
    return step < skeleton->step_count ? skeleton->steps[step].symbol
                                       : (uint8_t)skeleton->shape.length;
}

/* Returns the decoder's preference feature for a choice: -1 if it inserts a child on the side that
 * the filler does not prefer, and otherwise 0. */
static inline float wo_flex_preference_feature(const wo_flex_application *application,
                                               const wo_flex_choice *choice, bool prefers_left) {
    if (choice->action != WO_FLEX_INSERT) return 0;
    return wo_flex_preference(wo_flex_step_of(application, choice), prefers_left) - 1;
}

/* Adds the feature values of a choice's edge to `features`. The preference is left out, since it
 * depends on the filler. */
void wo_flex_add_choice_features(wo_flex_workspace *workspace,
                                 const wo_flex_application *application,
                                 const wo_flex_choice *choice, float *features);
