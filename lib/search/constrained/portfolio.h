/* Shares the effort of a search among the methods that suit its model, by how well each does. */
#ifndef CONSTRAINED_PORTFOLIO_H
#define CONSTRAINED_PORTFOLIO_H

#include "search/constrained/method.h"

enum { METHOD_COUNT = 9 };

typedef struct {
    const walk_method *method;
    void *data;
    double walks, moves, successes; /* of its recent walks */
    row_weights *weights;           /* as its latest walk left them; NULL before the first */
    double turn;                    /* the method with the least is next */
} portfolio_entry;

typedef struct {
    portfolio_entry entries[METHOD_COUNT];
    int32_t count;
} portfolio;

/* There is at least one method. It can be cancelled. Free it even after a failure. */
bool portfolio_build(const row_workers *w, portfolio *p, error *err);
void portfolio_free(portfolio *p);

/* The method for the next walk. */
portfolio_entry *portfolio_choose(portfolio *p);

/* Books a walk that has ended. `success` is from 0 to 1. */
void portfolio_learn(portfolio_entry *e, int64_t moves, double success);

#endif
