/* How the depth-first search tells a proof what it does. */
#ifndef BNB_SEARCH_LOG_H
#define BNB_SEARCH_LOG_H

#include "prove/bnb/pricing.h"

/* Each but SEARCH_PRICED gives the reason for the variables that were set since the last. */
typedef enum {
    SEARCH_FORCED,    /* by the rows */
    SEARCH_PRICED,    /* the prices have changed, and their bound is about to be used */
    SEARCH_BOUNDED,   /* that bound rules their other values out */
    SEARCH_DOMINATED, /* their other values are never better */
    SEARCH_BRANCHED,  /* the first side of a branch */
    SEARCH_CLOSED,    /* they are forced, and nothing is left to search below them */
    SEARCH_TURNED,    /* the second side of the latest open branch */
} search_event;

typedef struct search_log {
    void (*note)(struct search_log *log, search_event event, const partial *p,
                 const pricing *prices);
    double rounding; /* how far the proof's bound may exceed that of the latest prices */
} search_log;

#endif
