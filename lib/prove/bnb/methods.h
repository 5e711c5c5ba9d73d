/* The choice among the node methods. */
#ifndef BNB_METHODS_H
#define BNB_METHODS_H

#include "prove/bnb/method.h"

const node_method *method_for(const part_model *part, const visit_rules *rules);

#endif
