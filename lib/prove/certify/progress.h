/* The `progress` and `pending` records, from which a certified search goes on. The checker does not
 * read them. */
#ifndef CERTIFY_PROGRESS_H
#define CERTIFY_PROGRESS_H

#include "prove/certify/state.h"

/* Sets the shares at hand, and gives the trees the stored nodes that have come furthest. Without
 * any that fit, it leaves `resumed` false and the trees empty. */
bool progress_load(certified_search *c, error *err);

/* Appends the state of one of these shares. The outline says which nodes are its own. */
bool progress_store(const certified_search *c, const held_shares *shares, int32_t share,
                    record_list *records, error *err);

void progress_remove(record_list *records);

#endif
