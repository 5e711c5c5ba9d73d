/* The checker of proofs. It knows the model and the lemmas, and nothing of any solver. */
#ifndef CHECKER_VERIFY_H
#define CHECKER_VERIFY_H

#include "core/model/rounding.h"

/* Steps and references may be nested so deeply. */
enum { MOST_PROOF_DEPTH = 4000 };

enum { MOST_ID_LENGTH = 32 };

/* The leaf or the dropped points on which a bound rests. */
typedef struct {
    const record *lemma; /* in which it stands; NULL if the proof has no lemma at all */
    char node[MOST_ID_LENGTH + 1];
    const char *step; /* its word, or NULL for a node that has no lemma */
} proof_place;

typedef struct {
    bool infeasible;
    objective_bound bound; /* unless it is infeasible */
    proof_place weakest;
} proof_verdict;

/* Works out what the lemmas among the problem's records prove, from this `proof` record. It fails,
 * with the node and the reason, at the first step that does not hold. */
bool proof_verify(const problem *p, const record *head, proof_verdict *verdict, error *err);

#endif
