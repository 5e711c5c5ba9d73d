/* The certificate record of a bound that uses the rows (formats/proofs.md). */
#ifndef SDP_PRODUCT_RECORDS_H
#define SDP_PRODUCT_RECORDS_H

#include "prove/sdp/products.h"
#include "prove/spin/model.h"

/* A problem after some of its fixings, as such a certificate sees it. It points into itself, so it
 * must not be moved. */
typedef struct {
    size_t fixings;
    constrained_model rows;
    spin_model model;
    restriction restriction; /* without its conflicts */
} certified_model;

/* It can be cancelled. Free it even after a failure. */
bool certified_model_build(certified_model *m, const problem *p, size_t fixings, error *err);
void certified_model_free(certified_model *m);

/* Starts zeroed. Free the certificate. */
typedef struct {
    product_certificate certificate;
    bool termwise; /* it has only y_0, and needs no matrix */
} row_proof;

static inline bool record_is_row_proof(const record *r)
{
    return record_find(r, "test").text != NULL;
}

/* Whether its record fits on a line. */
bool row_proof_fits(const row_proof *proof);

/* Rounds its numbers as writing and reading them will. */
void row_proof_round_trip(const certified_model *m, row_proof *proof);

/* Sets what it proves of the graph's value less its constant, or INFINITY. It can be cancelled. */
bool row_proof_test(certified_model *m, const row_proof *proof, double *bound, error *err);

bool row_proof_add(record_list *records, const certified_model *m, const row_proof *proof,
                   error *err);

/* The caller adds the place to a message. */
bool row_proof_parse(const record *r, const certified_model *m, row_proof *proof, error *err);

#endif
