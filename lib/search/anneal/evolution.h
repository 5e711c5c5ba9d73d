/* Spends a budget on populations of growing size. Each starts from fresh anneals, evolves by
 * crossover and recombination while its members are allowed ever closer, and at last is recombined
 * with the best points of those before it. */
#ifndef ANNEAL_EVOLUTION_H
#define ANNEAL_EVOLUTION_H

#include "search/anneal/generation.h"

/* `elite` has the starts, best first, and afterwards the best points found, likewise. The caller
 * has set up the population, with the landscape and the score to stop at in its model. The best
 * point need not be among the elite, and there is none if the time was up at once. */
bool evolve(population *p, pool *elite, error *err);

#endif
