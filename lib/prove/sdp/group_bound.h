/* From the messages of group_ascent.h to a bound, in whole numbers. One side of each link keeps its
 * messages, rounded, and the other gets the least that leave no entry of the table above 0. */
#ifndef SDP_GROUP_BOUND_H
#define SDP_GROUP_BOUND_H

#include "prove/sdp/group_ascent.h"
#include "prove/sdp/products.h"

/* Starts zeroed. Free the losses. */
typedef struct {
    int128 total;
    int128 *losses; /* what each live label takes off the total */
} group_bound;

/* For the points whose labels are live. Unless `products` is NULL, it appends the multipliers with
 * which the terms prove it under the ties, which may be NULL. It can be cancelled. */
bool group_bound_compute(const group_dual *d, group_bound *bound, const literal *ties,
                         product_list *products, error *err);

/* On the graph's value, for the points with this label, or for all with NO_LABEL. It may be
 * INT64_MAX. */
enum { NO_LABEL = -1 };
int64_t group_bound_value(const group_bound *bound, int32_t label);

#endif
