/* Proofs of bounds that use the rows. The product of two slacks is at least 0 at a feasible point,
 * and so is the slack of a cut. Add multiples of those to the objective, write x for x^2, and call
 * the sum L. If
 *
 *     y_0 - L(x) + the sum of y_k (x_k^2 - x_k)
 *
 * is z'Sz with S positive semidefinite, then no feasible point has a value above y_0. Values are
 * the graph's, less its constant. S is always rebuilt in double precision from whole numbers. */
#ifndef SDP_PRODUCTS_H
#define SDP_PRODUCTS_H

#include "prove/sdp/cuts.h"
#include "prove/sdp/restriction.h"

typedef struct {
    slack_id first, second;
    double multiplier; /* at least 0, unless the product is always 0 */
} slack_product;

/* Starts zeroed. */
typedef struct {
    slack_product *items;
    size_t count, capacity;
} product_list;

bool products_add(product_list *list, slack_product p, error *err);

/* Starts zeroed, and owns its arrays. */
typedef struct {
    double *y; /* for each coordinate */
    product_list products;
    cut_list cuts; /* on the coordinates, as vertices */
} product_certificate;

void product_certificate_free(product_certificate *c);

/* Whether its multiplier has a sign that is allowed. */
bool product_is_valid(const restriction *r, slack_product p);

/* The coefficients of L, as an m x m matrix by columns: the constant at (0, 0), that of x_k at
 * (k, 0), and that of x_j x_k at (k, j) for j < k. */
typedef struct {
    double *coefficients;
    int32_t m;
    double size;    /* of all that was added up */
    size_t addends; /* bounds how many were added to one coefficient */
} dense_lagrangian;

/* Starts from the objective. Free the coefficients even after a failure. */
bool lagrangian_start(dense_lagrangian *l, const restriction *r, error *err);
void lagrangian_add_product(dense_lagrangian *l, const restriction *r, slack_product p);
void lagrangian_add_cut(dense_lagrangian *l, const cut *c);

/* Turns the coefficients into the lower triangle of S. */
void lagrangian_to_matrix(dense_lagrangian *l, const double *y);

/* Sets the bound that the certificate proves, with all rounding allowed for, or INFINITY if it is
 * not valid. The restriction must have its conflicts. It can be cancelled. */
bool products_test(const restriction *r, const product_certificate *c, double *bound, error *err);

/* The same without y and cuts, for any size: each term of L is taken at its best. */
bool products_test_termwise(const restriction *r, const product_list *products, double *bound,
                            error *err);

#endif
