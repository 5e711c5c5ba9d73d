/* A piece of a problem, in whole numbers and spins s_v = +-1: maximise the constant plus the sum of
 * weight * s_i * s_j over the edges, where s_0 = 1 and no row's sum of weight * s_j is below 0.
 * formats/checked-proofs.md is the specification of this folder. */
#ifndef CHECKER_PIECE_H
#define CHECKER_PIECE_H

#include "core/base/error.h"

#include <stddef.h>

__extension__ typedef __int128 wide;

/* The bound of a piece that has no point. It lies below every value. */
#define NO_POINT_BOUND (-((wide)1 << 126))

static inline wide wide_abs(wide a)
{
    return a < 0 ? -a : a;
}

static inline wide wide_min(wide a, wide b)
{
    return a < b ? a : b;
}

static inline wide wide_max(wide a, wide b)
{
    return a > b ? a : b;
}

/* Literal 2 v is s_v, and literal 2 v + 1 is -s_v. */
static inline int32_t sign_of(int32_t l)
{
    return l % 2 == 0 ? 1 : -1;
}

typedef struct {
    int32_t i, j;
    wide weight;
} cell;

/* A sparse matrix. Starts zeroed. After cells_merge(), no cell is 0 or stands twice, and those with
 * the same i are start[i] to start[i + 1]. */
typedef struct {
    cell *items;
    size_t count, capacity;
    size_t *start;
} cell_list;

#define EACH_CELL(c, list) \
    for (const cell *(c) = (list)->items; (c) != NULL && (c) < (list)->items + (list)->count; (c)++)
#define EACH_CELL_OF(c, list, i)                             \
    for (const cell *(c) = (list)->items + (list)->start[i]; \
         (c) < (list)->items + (list)->start[(i) + 1]; (c)++)

bool cells_add(cell_list *list, int32_t i, int32_t j, wide weight, error *err);
bool cells_merge(cell_list *list, int32_t height, int32_t width, error *err);

/* Starts zeroed. Whatever fills a piece leaves it to be freed, even after a failure. The sizes of
 * the constant and the edges add up to less than 2^65, and so do those of each row. */
typedef struct {
    int32_t m, row_count;
    wide constant;
    cell_list edges; /* with i < j */
    cell_list rows;  /* i is the row, and j the vertex */
} piece;

/* Adds weight * s_i * s_j, for any i and j. */
bool piece_add(piece *p, int32_t i, int32_t j, wide weight, error *err);

/* Merges what has been added. All else needs this. */
bool piece_complete(piece *p, error *err);
void piece_free(piece *p);

/* The piece of m vertices in which each vertex v of p has become the literal image[v]. */
bool piece_contract(const piece *p, const int32_t *image, int32_t m, piece *out, error *err);

/* The connected components without vertex 0, in the order of their least vertices. Each has its own
 * vertex 0, and neither a constant nor rows. Starts zeroed. */
typedef struct {
    piece *items;
    int32_t count;
    int32_t *part, *place; /* for each vertex from 1: its component, and its number there */
} piece_list;

bool piece_divide(const piece *p, piece_list *parts, error *err);
void piece_list_free(piece_list *parts);

/* The sum of the absolute weights of the edges. */
wide piece_spread(const piece *p);

/* Rounds a bound down to a number that the piece's objective might take. */
wide piece_round_down(const piece *p, wide bound, wide *room_for_each_vertex);

/* The greatest and the least sum of a row, and its weight on one vertex. */
wide row_most(const piece *p, int32_t row);
wide row_least(const piece *p, int32_t row);
wide row_weight(const piece *p, int32_t row, int32_t vertex);

/* Whether the row is below 0 wherever both literals are 1. */
bool row_excludes(const piece *p, int32_t row, int32_t a, int32_t b);

#endif
