/* The box: the ranges within which the coefficients of a first objective are known. */
#ifndef DESIGN_BOX_H
#define DESIGN_BOX_H

#include "core/model/encoding.h"

/* Stands for both variables in the range of the objective's offset. */
enum { OFFSET_INDEX = -1 };

typedef struct {
    int32_t i, j;
    double low, high; /* low < high */
    size_t term;      /* its position in the form that the box is bound to */
} range;

/* Starts zeroed. The ranges are sorted by (i, j). */
typedef struct {
    range *ranges;
    size_t count, capacity;
    bit_encoding encoding;
    form *user; /* NULL without integers; see coefficients.h */
} box;

typedef struct {
    double amount;
    bool relative; /* the amount is a percentage of each coefficient's size */
} spread;

static inline double *range_slot(const range *r, form *f)
{
    return r->i == OFFSET_INDEX ? &f->offset : &f->terms[r->term].value;
}

static inline bool range_is_on(const range *r, const uint64_t *x)
{
    return r->i == OFFSET_INDEX ||
           ((x[r->i >> 6] >> (r->i & 63)) & (x[r->j >> 6] >> (r->j & 63)) & 1) != 0;
}

double range_centre(const range *r);

/* From -1 at the low end to 1 at the high one. */
double range_level(const range *r, double value);

/* The range of a term, or NULL. `position` starts at 0, follows the terms as they are asked for in
 * their order, and is that of the range. */
const range *box_range_of(const box *b, term t, size_t *position);

bool box_from_spread(const form *f, spread by, box *b, error *err);

/* Both forms are normalised. A term that one of them lacks is 0 there. */
bool box_between(const form *one, const form *other, box *b, error *err);

/* Gives the form a term for each range, and the ranges their positions in it. */
bool box_bind(box *b, form *f, error *err);

/* Sets the coefficients of the bound form to the centres of their ranges. */
void box_centre(const box *b, form *f);

/* Drops all but the `count` widest ranges. Among equals, the first stay. */
bool box_keep_widest(box *b, size_t count, error *err);

/* Appends box records. */
bool box_write(const box *b, record_list *records, error *err);

/* Reads the problem's box records, if it has any. */
bool box_read(const problem *p, box *b, error *err);

void box_free(box *b);

#endif
