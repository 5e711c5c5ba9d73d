/* A working model whose constraints stay rows beside the objective. A solver that tracks their sums
 * needs neither slack bits nor weights, and a row over n variables costs it n terms. */
#ifndef MODEL_CONSTRAINED_H
#define MODEL_CONSTRAINED_H

#include "core/model/working.h"

/* Variables that spell a number from 0 to `most` in binary, from its lowest bit on. */
typedef struct {
    int32_t first, width;
    int64_t most;
} integer_bits;

typedef struct {
    working_model base; /* the objective alone */
    /* The next three are in base's variables, and hold only what some point breaks. */
    constraint *constraints;
    row_list rows;
    size_t *start;          /* variable i's rows are start[i] to start[i + 1] of `columns` */
    row_entry *columns;     /* each index is that of a row */
    bool exact;             /* all rows are */
    integer_bits *integers; /* the user's, in the order of their bits */
    int32_t integer_count;
    /* A constraint of the problem that no point satisfies, or NULL. The rows are then of no use. */
    const constraint *impossible;
} constrained_model;

/* As working_objective(), with the rows beside it. It can be cancelled (base/cancel.h). */
bool constrained_build(const problem *p, size_t which, size_t fixings, constrained_model *m,
                       error *err);
void constrained_free(constrained_model *m);

/* Completes a model that has only its base, and takes the constraints over, even on failure. They
 * have no names. It can be cancelled. */
bool constrained_adopt_rows(constrained_model *m, constraint *constraints, size_t count,
                            error *err);

/* Takes over the integers, given in the problem's variables, that still have two or more of their
 * lowest bits free and all others fixed at 0. */
bool constrained_keep_integers(constrained_model *m, const integer_bits *integers, int32_t count,
                               error *err);

/* Whether a point that satisfies the whole rows also satisfies the constraints. */
bool constrained_confirms(const constrained_model *m, const uint64_t *x);

bool constrained_allows(const constrained_model *m, const uint64_t *x);

#define EACH_ROW_OF(entry, m, i)                                                           \
    for (const row_entry *(entry) = (m)->columns + (m)->start[i], *const end_ =            \
                                                                      (m)->columns +       \
                                                                      (m)->start[(i) + 1]; \
         (entry) < end_; (entry)++)

#endif
