/* Writes what a certified search has found into its problem, or into a checkpoint. */
#ifndef CERTIFY_CONCLUDE_H
#define CERTIFY_CONCLUDE_H

#include "prove/certify/state.h"

/* Saves a checkpoint if one is due. */
bool certified_checkpoint(certified_search *c, error *err);

/* With --split, it emits each share but the last, which is left in the problem. */
bool certified_conclude(certified_search *c, error *err);

/* For a run that has only started its head: the sum of the terms is the bound. */
bool certified_conclude_unbuilt(certified_search *c, error *err);

#endif
