/* The node method for a graph whose penalties can be taken out of it: that for rows, on the
 * objective that is left. Its nodes tie vertices only to vertex 0, and never a slack bit. */
#ifndef BNB_WITH_PENALTIES_H
#define BNB_WITH_PENALTIES_H

#include "prove/bnb/method.h"
#include "prove/bnb/unfolded.h"

/* It has no prepare(), since only the next two functions can tell whether it applies. */
extern const node_method method_with_penalties;

/* Sets `found` if the graph has such penalties. Then the method's guess() can be used. It can be
 * cancelled. Release what it has prepared, even after a failure. */
bool penalties_find(const spin_graph *g, void **prepared, bool *found, error *err);

/* What penalties_find() has found. */
const unfolded_graph *penalties_unfolded(const void *prepared);

/* Sets `proven` if the rest of the method can be used, with this incumbent or a better one. */
bool penalties_adopt(void *prepared, int64_t incumbent, const monitor *watch, bool *proven,
                     error *err);

#endif
