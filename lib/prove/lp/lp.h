/* A linear program in whole numbers, solved by Clp's dual simplex method from the last basis. Each
 * claim is recomputed from the multipliers by dual_bound.h, so Clp is not trusted.
 *
 * One thread may use a solver at a time. Its results depend on all the calls since lp_open(), and
 * on nothing else unless the monitor expires. After a failure, only lp_close() is allowed. */
#ifndef LP_LP_H
#define LP_LP_H

#include "core/base/monitor.h"
#include "prove/lp/dual_bound.h"

typedef struct lp_solver lp_solver;

/* For maximising, with no rows and each column from 0 to 1. Close it even after a failure. */
bool lp_open(lp_solver **lp, int32_t columns, const int64_t *profits, error *err);
void lp_close(lp_solver *lp);

/* The solver's copy, which any change may move. */
const linear_program *lp_program(const lp_solver *lp);

void lp_set_range(lp_solver *lp, int32_t column, int64_t lower, int64_t upper);

/* Copies the rows, in which no column may stand twice. For a side that is not wanted, give the
 * least or the greatest sum that the row can have. */
bool lp_add_rows(lp_solver *lp, const whole_row *rows, int32_t count, error *err);

/* Takes a flag for each row. The others keep their order. */
bool lp_delete_rows(lp_solver *lp, const bool *deleted, error *err);

/* A basis is a byte for each column and then for each row. */
enum { LP_BASIC = 1 };
bool lp_get_basis(lp_solver *lp, uint8_t *basis, error *err);
bool lp_set_basis(lp_solver *lp, const uint8_t *basis, error *err);

typedef struct {
    int64_t cutoff;     /* a bound of at most this is enough; INT64_MIN for none */
    int64_t iterations; /* the most */
    const monitor *watch;
} lp_limits;

typedef enum {
    LP_OPTIMAL,    /* within Clp's tolerances */
    LP_CUT_OFF,    /* the bound is at most the cutoff */
    LP_INFEASIBLE, /* proven by the multipliers without the objective; the bound is INT64_MIN */
    LP_UNFINISHED, /* at a limit, or Clp has given up or claimed what it could not prove */
} lp_status;

/* The pointers are the solver's, and last until it is next changed or solved. */
typedef struct {
    lp_status status;
    int64_t bound; /* proven for whole points, whatever the status */
    int64_t iterations;
    const double *point; /* feasible only if the status is optimal, and only within tolerances */
    const multipliers *y;
    const dual_bound *dual; /* of those, for dual_bound_given() unless it is infeasible */
} lp_outcome;

bool lp_solve(lp_solver *lp, const lp_limits *limits, lp_outcome *outcome, error *err);

#endif
