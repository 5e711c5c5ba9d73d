/* A piece, and the steps that have led to it from a larger one. The checker's own functions take
 * each step, so one that cannot be certified is not taken. */
#ifndef CERTIFY_DERIVATION_H
#define CERTIFY_DERIVATION_H

#include "core/base/text.h"
#include "prove/spin/graph.h"
#include "verify/checker/ties.h"

/* The most for one lemma, which must fit on a line of the stream. */
enum { MOST_SCRIPT_BYTES = 30 << 20 };

typedef struct {
    piece piece;
    int32_t base_m;
    literal *image; /* of each vertex of the base */
    text script;    /* each step ends with '/' */
} derivation;

/* Starts from the base under an image of m vertices, or as it is if that is NULL. Close it even
 * after a failure. All functions here can be cancelled. */
bool derivation_open(derivation *d, const piece *base, const literal *image, int32_t m, error *err);
void derivation_close(derivation *d);

typedef bool (*tying_step)(const piece *p, span *script, division *d, error *err);

/* Takes the step that has this word and these items, and appends it to the script. */
bool derivation_apply(derivation *d, const char *word, tying_step step, span items, error *err);

/* The same, unless the checker refuses the step or it drops a point above `limit`. */
void derivation_try(derivation *d, const char *word, tying_step step, span items, wide limit);

typedef enum {
    FOLLOW_ANY,
    FOLLOW_ZERO, /* only fixes variables */
} follow_rule;

/* One round of ties by dominance. There must be no row that a point can break. */
bool derivation_reduce(derivation *d, follow_rule rule, bool *changed, error *err);

/* The first row that every point breaks, or -1. */
int32_t piece_broken_row(const piece *p);

/* Without the rows. Free the graph even after a failure. */
bool piece_to_graph(const piece *p, spin_graph *g, error *err);

/* Appends the separator and the number. */
void script_put(text *script, const char *separator, int64_t number);

/* The same for the whole number that is nearest to a real. */
void script_put_real(text *script, const char *separator, double value);

#endif
