/* Estimates the optimum of new models from the surfaces of fitted studies. */
#ifndef SURFACE_PREDICT_H
#define SURFACE_PREDICT_H

#include "study/surface/study.h"

/* To either side of an estimate, as in the paper. */
enum { STANDARD_ERRORS = 3 };

/* An estimate adds up many rounded effects, so it has fewer good digits than they do. */
enum { PREDICTION_DIGITS = 11 };

/* The offset and every coefficient that helps. */
double simple_bound(const form *f, sense goal);

/* A surface, read back from its records. */
typedef struct {
    problem *model;
    box box;
    double *coefficients;
    double constant, standard_error;
    size_t predictions, outside;
} estimator;

/* Starts zeroed. */
typedef struct {
    estimator *items;
    size_t count;
    int64_t models;
} predictor;

/* Replaces the studies' earlier predictions. They must outlive it. Free it even after a failure. */
bool predictor_open(predictor *all, study_list *studies, error *err);

/* Adds a prediction record to the study whose box the model misses in the fewest coefficients. */
bool predictor_add(predictor *all, const problem *p, error *err);

/* Warns of the models that lay outside their box. */
void predictor_warn(const predictor *all, notice_handler notice);

void predictor_free(predictor *all);

#endif
