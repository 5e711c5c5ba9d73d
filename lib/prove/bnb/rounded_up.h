/* A spin model whose real coefficients are all rounded towards the better side. Its bounds need no
 * allowance for the terms that are 0, so a tree can prove an optimum of 0 or near it. */
#ifndef BNB_ROUNDED_UP_H
#define BNB_ROUNDED_UP_H

#include "prove/spin/model.h"

/* As spin_model_build(), from which it differs only on a rounded grid. */
bool spin_model_build_rounded_up(const working_model *w, spin_model *model, error *err);

#endif
