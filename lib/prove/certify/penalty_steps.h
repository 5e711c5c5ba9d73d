/* Turns the penalties of a part into rows, by a `penalties` step. */
#ifndef CERTIFY_PENALTY_STEPS_H
#define CERTIFY_PENALTY_STEPS_H

#include "prove/certify/part.h"

/* Gives the part the method for penalties, and a piece with their rows, if the graph has any and
 * the checker finds that no point which beats the incumbent is lost. Then it sets `script` to the
 * steps that lead from the old piece to the root of the tree. It can be cancelled. */
bool adopt_penalties(certified_part *part, const spin_graph *g, int64_t incumbent,
                     const monitor *watch, text *script, error *err);

/* Fixes the slack bits of such a part, as that script does. */
void tie_slack_bits(const certified_part *part, literal *ties);

#endif
