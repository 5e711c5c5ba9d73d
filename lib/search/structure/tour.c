#include "search/structure/tour.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

/* Distances count as equal up to this many bits below the greatest, for the sake of reals. */
enum { EQUAL_BITS = 24 };

typedef struct {
    const structure *shape;
    const grid *grid;
    int32_t size;
    bool transposed;          /* the permutation's items are the positions */
    int32_t (*neighbours)[2]; /* of each line, which is an item or a place; -1 for none */
    int32_t *position;        /* of each line */
    int64_t *linear;          /* linear[position * size + city] */
    int64_t *terms;           /* from each position to the next */
    int64_t tolerance;
    bool closed;
} tour_reader;

typedef struct {
    int32_t line, city;
} tour_cell;

static tour_cell cell_of(const tour_reader *r, int32_t variable)
{
    const int32_t cell = r->shape->places[variable].cell;
    const int32_t item = cell / r->size, place = cell % r->size;
    return r->transposed ? (tour_cell){item, place} : (tour_cell){place, item};
}

static int64_t cost_of(const tour_reader *r, term t)
{
    return grid_round(r->grid, -(double)r->shape->model->base.sign * t.value);
}

/* Any other term is 0 at every feasible point. */
static bool can_count(tour_cell a, tour_cell b)
{
    return a.line != b.line && a.city != b.city;
}

static bool link_lines(int32_t neighbours[2], int32_t other)
{
    const int32_t k = neighbours[0] < 0 || neighbours[0] == other ? 0 : 1;
    if (neighbours[k] < 0)
        neighbours[k] = other;
    return neighbours[k] == other;
}

/* Whether the terms join the lines into one path or one cycle. */
static bool order_lines(tour_reader *r)
{
    const form *const f = &r->shape->model->base.function;
    memset(r->neighbours, -1, (size_t)r->size * sizeof *r->neighbours);
    for (size_t k = 0; k < f->count; k++) {
        const tour_cell a = cell_of(r, f->terms[k].i), b = cell_of(r, f->terms[k].j);
        if (!can_count(a, b) || cost_of(r, f->terms[k]) == 0)
            continue;
        if (!link_lines(r->neighbours[a.line], b.line) ||
            !link_lines(r->neighbours[b.line], a.line))
            return false;
        r->tolerance = max64(r->tolerance, abs64(cost_of(r, f->terms[k])) >> EQUAL_BITS);
    }
    int32_t first = 0;
    while (first < r->size && r->neighbours[first][1] >= 0)
        first++;
    r->closed = first == r->size;
    first %= r->size;
    int32_t count = 0;
    for (int32_t line = first, before = -1; line >= 0 && (count == 0 || line != first);) {
        const int32_t next = r->neighbours[line][r->neighbours[line][0] == before];
        r->position[line] = count++;
        before = line;
        line = next;
    }
    return count == r->size;
}

/* Takes the distances from the terms between the first two positions, or compares the rest. */
static bool read_distances(tour_reader *r, tour_model *t, bool comparing)
{
    const form *const f = &r->shape->model->base.function;
    for (size_t k = 0; k < f->count; k++) {
        const tour_cell a = cell_of(r, f->terms[k].i), b = cell_of(r, f->terms[k].j);
        const int64_t cost = cost_of(r, f->terms[k]);
        if (f->terms[k].i == f->terms[k].j)
            r->linear[r->position[a.line] * r->size + a.city] = cost;
        if (!can_count(a, b) || cost == 0)
            continue;
        const bool forward = (r->position[a.line] + 1) % r->size == r->position[b.line];
        const tour_cell from = forward ? a : b, to = forward ? b : a;
        int64_t *const distance = &t->distance[from.city * t->cities + to.city];
        if (!comparing && r->position[from.line] == 0)
            *distance = cost;
        if (comparing && abs64(*distance - cost) > r->tolerance)
            return false;
        r->terms[r->position[from.line]] += comparing;
    }
    for (int32_t position = 1; comparing && position < r->size - !r->closed; position++)
        if (r->terms[position] != r->terms[0])
            return false;
    return true;
}

/* What a city costs at a position, beyond what any city costs there and it costs anywhere. */
static int64_t excess_cost(const tour_reader *r, int32_t position, int32_t city)
{
    const int64_t *const here = r->linear + position * r->size, *const usual = r->linear + r->size;
    return (here[city] - here[0]) - (usual[city] - usual[0]);
}

/* Linear terms may only tell the cost of starting and of ending a path. */
static bool read_ends(const tour_reader *r, tour_model *t)
{
    const int32_t size = r->size;
    for (int32_t position = 0; position < size; position++) {
        for (int32_t city = 0; city < size; city++) {
            const int64_t cost = excess_cost(r, position, city);
            if (!r->closed && position == 0)
                t->distance[size * t->cities + city] = cost;
            else if (!r->closed && position == size - 1)
                t->distance[city * t->cities + size] = cost;
            else if (abs64(cost) > 4 * r->tolerance)
                return false;
        }
    }
    return true;
}

/* A constant on all edges of one city changes no ranking. This one puts the extra city about as far
 * from the others as they are from each other, so that it does not crowd their nearest ones. */
static void level_extra_city(tour_model *t)
{
    const int32_t extra = t->positions;
    int64_t shift = INT64_MIN;
    for (int32_t city = 0; city < extra; city++) {
        int64_t nearest = INT64_MAX;
        for (int32_t other = 0; other < extra; other++)
            nearest =
                other != city ? min64(nearest, t->distance[city * t->cities + other]) : nearest;
        shift = max64(shift, nearest - t->distance[city * t->cities + extra]);
    }
    for (int32_t city = 0; city < extra; city++) {
        t->distance[city * t->cities + extra] += shift;
        t->distance[extra * t->cities + city] += shift;
    }
}

/* Evens out the noise of reals, since a reversal must not change a segment's length. */
static bool make_symmetric(tour_model *t, int64_t tolerance)
{
    for (int32_t a = 0; a < t->cities; a++)
        for (int32_t b = 0; b < a; b++)
            if (abs64(t->distance[a * t->cities + b] - t->distance[b * t->cities + a]) > tolerance)
                return false;
    for (int32_t a = 0; a < t->cities; a++)
        for (int32_t b = 0; b < a; b++)
            t->distance[a * t->cities + b] = t->distance[b * t->cities + a];
    return true;
}

static bool read_tour(tour_reader *r, tour_model *t)
{
    r->transposed = false;
    if (!order_lines(r)) {
        r->transposed = true;
        if (!order_lines(r))
            return false;
    }
    t->positions = r->size;
    t->cities = r->size + !r->closed;
    if (!read_distances(r, t, false) || !read_distances(r, t, true) || !read_ends(r, t))
        return false;
    if (!r->closed)
        level_extra_city(t);
    t->symmetric = make_symmetric(t, 8 * r->tolerance);
    for (int32_t variable = 0; variable < r->size * r->size; variable++) {
        const tour_cell c = cell_of(r, variable);
        t->variable[r->position[c.line] * r->size + c.city] = variable;
    }
    return true;
}

bool tour_recognise(const structure *s, const grid *g, tour_model *t, error *err)
{
    *t = (tour_model){0};
    if (!is_one_permutation(s) || s->permutations->size < LEAST_TOUR)
        return true;
    const int32_t size = s->permutations->size;
    tour_reader r = {.shape = s, .grid = g, .size = size};
    const bool ok =
        cancel_point(3 * s->model->base.function.count, err) && NEW(r.neighbours, size, err) &&
        NEW(r.position, size, err) && NEW(r.linear, size * size, err) && NEW(r.terms, size, err) &&
        NEW(t->variable, size * size, err) && NEW(t->distance, (size + 1) * (size + 1), err);
    if (ok && !read_tour(&r, t))
        t->cities = 0;
    free((void *)r.neighbours);
    free(r.position);
    free(r.linear);
    free(r.terms);
    return ok;
}

void tour_free(tour_model *t)
{
    free(t->variable);
    free(t->distance);
}
