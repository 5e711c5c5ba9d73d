/* The records of the semidefinite bound: certificate, shift and factor (formats/proofs.md). */
#ifndef SDP_RECORDS_H
#define SDP_RECORDS_H

#include "prove/sdp/lowrank.h"
#include "prove/spin/model.h"

/* Its y must fit on a line. */
enum { MAX_CERTIFIED_VARIABLES = 1000000 };

/* What working_relaxed() needs to build the model that a record speaks of. */
typedef struct {
    size_t fixings;
    double strength;
} bound_basis;

/* Fields that are lists with commas. Numbers are in the user's units there, and are read in `unit`.
 * The caller adds the place to a message. */
void list_add_number(record *r, const char *key, bool first, double value);
bool list_parse_number(span word, double unit, double *value, error *err);
bool list_parse(const record *r, const char *key, int32_t count, double unit, double *values,
                error *err);
void cuts_put(record *r, const cut *cuts, size_t count, double unit);
bool cuts_parse(const record *r, const spin_model *model, cut_list *cuts, error *err);

/* Rounds y and the multipliers as writing and reading them will. */
void certificate_round_trip(const spin_model *model, double *y, cut_list *cuts);

/* Both this and shift_add() can be cancelled, and then leave the records as they were. */
bool certificate_add(record_list *records, const spin_model *model, const certificate *c,
                     bound_basis basis, error *err);

/* Reads y, for which there must be room, and the cuts. The caller adds the place to a message. */
bool certificate_parse(const record *r, const spin_model *model, double *y, cut_list *cuts,
                       error *err);

/* Replaces the convexifying shift by that of a certificate without cuts. */
bool shift_add(record_list *records, const working_model *w, const spin_model *model,
               const double *y, bound_basis basis, error *err);

/* Reads a shift as the y of vertices 1 and up. */
bool shift_parse(const record *r, const working_model *w, const spin_model *model, double *y,
                 error *err);

/* Replaces the problem's warm start, unless V is too large for a line. */
bool factor_store(problem *p, const working_model *w, const factor *v, error *err);

/* Leaves V empty if the problem has no warm start of the right shape. */
bool factor_load(const problem *p, const working_model *w, factor *v, error *err);

#endif
