/* Proves the optimum of a user's problem, or goes as far as the limits allow. */
#ifndef BNB_PROVE_H
#define BNB_PROVE_H

#include "prove/bnb/request.h"

bool prove_problem(problem *p, const prove_request *request, error *err);

#endif
