/* Gathers solved scenarios into studies, and sums each study up as one problem. */
#ifndef SURFACE_STUDY_H
#define SURFACE_STUDY_H

#include "core/model/points.h"
#include "study/design/box.h"
#include "study/design/scenario.h"

#define NO_POINT SIZE_MAX

/* What rounding may make two values tie. */
typedef enum {
    TIES_BY_TERMS, /* that of the terms in which the two points differ */
    TIES_BY_BOX,   /* that of the whole box, to check the findings of release 0.1.0 */
} tie_rule;

/* All that is kept of a scenario. */
typedef struct {
    int64_t row;    /* from 0 */
    size_t choice;  /* its best solution among the study's points, or NO_POINT */
    size_t subject; /* the same for the solution whose worst case it is */
    size_t levels;  /* where those of a random scenario start in the study's `levels` */
    size_t first_proof, end_proof; /* its records among the study's `proofs` */
    double value;
    regret regret;
    bool proven, infeasible;
} outcome;

typedef struct {
    /* The centre of the box. Its records are those of the lowest row, and then the findings. */
    problem model;
    char *key; /* NULL for a study that came in already fitted */
    design_kind kind;
    tie_rule ties;
    int64_t rows, model_row;
    box box;
    point_list points;
    outcome *outcomes;
    size_t count, capacity;
    double *levels;
    size_t level_count, level_capacity;
    record_list proofs; /* of worst cases: their `proof` records and lemmas */
} study;

/* Starts zeroed. The studies are in the order of their first scenarios. */
typedef struct {
    study *items;
    size_t count, capacity;
} study_list;

/* Takes a scenario or a fitted study. It may take the problem over and leave it zeroed. */
bool studies_add(study_list *list, problem *p, error *err);

/* Starts a zeroed study, with no outcome, from a problem and its scenario or study record. */
bool study_open(study *s, const problem *p, const record *head, error *err);

/* The form that the box is bound to. */
form *study_coefficients(const study *s);

/* Puts the model at the centre of the box. */
bool study_centre(study *s, error *err);

/* The coefficients of a problem with the study's variables, or NULL on failure. They may be kept in
 * a zeroed `room`, which the caller frees. */
const form *study_recover(const study *s, const problem *p, form *room, error *err);

/* Sets `position` to that of x among the study's points, which it joins if it is new. */
bool study_note_point(study *s, const uint64_t *x, size_t *position, error *err);

/* Appends the findings to the model's records. */
bool study_conclude(study *s, notice_handler notice, error *err);

void study_free(study *s);
void studies_free(study_list *list);

#endif
