/* The library Clp. Loading it would add more than half to the start of a tool, so that waits until
 * the first linear program. */
#ifndef LP_CLP_H
#define LP_CLP_H

#include "core/base/error.h"

#include <coin/Clp_C_Interface.h>

// clang-format off
#define CLP_FUNCTIONS(X)                                                                          \
    X(newModel) X(deleteModel) X(loadProblem) X(addRows) X(deleteRows) X(chgColumnLower)          \
    X(chgColumnUpper) X(setLogLevel) X(setPerturbation) X(setMaximumIterations)                   \
    X(setDualObjectiveLimit) X(dual) X(status) X(numberIterations) X(getColSolution)              \
    X(getRowPrice) X(infeasibilityRay) X(freeRay) X(statusArray) X(copyinStatus) X(scaling)
// clang-format on

typedef struct {
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument names a member
#define CLP_MEMBER(name) __typeof__(Clp_##name) *name;
    CLP_FUNCTIONS(CLP_MEMBER)
#undef CLP_MEMBER
} clp_library;

/* Runs `call`, and fails if Clp cannot be loaded or throws an exception, as it does when memory
 * runs out. `call` is then left at once, so it must own nothing, and the model that it worked on
 * can be neither used nor freed. */
bool clp_call(void (*call)(const clp_library *clp, void *context), void *context, error *err);

#endif
