/* Tries the solution of each scenario in all the others. */
#ifndef SURFACE_ROBUST_H
#define SURFACE_ROBUST_H

#include "study/surface/levels.h"

typedef struct {
    const uint64_t *x;
    int32_t n;
    size_t point;             /* among the study's */
    size_t returned, optimal; /* scenarios whose solver gave it, and in which nothing beats it */
    double mean;              /* of its values where it was returned */
    double centre, worst;     /* its value at the centre of the box, and its worst in a scenario */
    double regret, mean_regret;
    double scale; /* bounds the sums behind its values, for rounding them */
} candidate;

typedef struct {
    candidate *items; /* the most robust first */
    size_t count;
    /* For each outcome: the best value of any candidate, that candidate's scale, and whether it
     * beats the solver's own. */
    double *optima, *scales;
    bool *improved;
    double scale; /* the greatest of any candidate */
} candidate_ranking;

/* Every outcome has a solution. Free the ranking even after a failure. */
bool candidates_rank(const level_matrix *m, candidate_ranking *k, error *err);
void candidates_free(candidate_ranking *k);

#endif
