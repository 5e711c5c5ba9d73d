/* Finds the bits that a model's rows make the product of two others. */
#ifndef STRUCTURE_PRODUCTS_H
#define STRUCTURE_PRODUCTS_H

#include "search/structure/description.h"

/* Changes the kind of their rows to ROW_PRODUCT. */
bool find_products(structure *s, error *err);

#endif
