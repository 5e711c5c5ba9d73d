/* The shape of the proof that one run adds: its nodes, with the lemmas that bound them. */
#ifndef CERTIFY_OUTLINE_H
#define CERTIFY_OUTLINE_H

#include "core/model/problem.h"
#include "prove/bnb/visit.h"

enum { NO_PARENT = -1 };

typedef struct {
    uint64_t name;
    int32_t parent, depth;
    int32_t share; /* a position among those at hand */
    bool branched;
    record bound; /* the stub of the lemma that has lowered its bound, or empty */
} outline_entry;

/* Starts zeroed. The `share` of a tree's node is its position here. */
typedef struct {
    outline_entry *items;
    size_t count, capacity;
} outline;

bool outline_add(outline *o, outline_entry entry, node *n, error *err);
void outline_free(outline *o);

/* Takes over the scripts of a visit and names its children. The lemma of a branch joins the records
 * at once. */
bool outline_note(outline *o, visit *v, record_list *records, error *err);

/* Adds the lemmas on which the bounds of the leaves rest. The others have become needless. */
bool outline_add_bounds(const outline *o, record_list *records, error *err);

bool lemma_add(record_list *records, uint64_t name, span steps, error *err);

#endif
