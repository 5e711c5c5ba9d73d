/* The node method for a graph with rows. Its nodes tie vertices only to vertex 0. */
#ifndef BNB_WITH_ROWS_H
#define BNB_WITH_ROWS_H

#include "prove/bnb/method.h"

extern const node_method method_with_rows;

#endif
