/* Branch and bound that keeps a proof of its result in the stream. */
#ifndef CERTIFY_CERTIFY_H
#define CERTIFY_CERTIFY_H

#include "prove/bnb/request.h"

/* Whether the problem comes with the state of such a search. */
bool certify_has_begun(const problem *p);

/* As prove_problem(). It takes solutions from the stream, but no fixing and no bound. */
bool certify_problem(problem *p, const prove_request *request, error *err);

#endif
