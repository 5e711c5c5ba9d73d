#include "prove/sparse/sweep.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"

#include <math.h>
#include <string.h>

enum {
    /* A point is traced back through copies of the table. Each range of steps has up to so many,
     * and the steps between two are taken again when their turn comes. */
    MOST_COPIES = 32,
    /* The bytes of all copies, unless two for each range take more. */
    COPY_BYTES = 32 << 20,
    /* Bytes of a memory cap for each of one table. */
    CAP_PER_BYTE = 64,
    /* The pace is judged after one in so many entries. */
    JUDGED_ONE_IN = 16,
};

/* The last vertex needs no comparison, and as a rule that is the heaviest. */
static int64_t heaviest_but(const sweep *s, int32_t last)
{
    int64_t most = 0;
    for (int32_t v = 0; v < s->graph->m; v++)
        most = v != last ? max64(most, graph_row_size(s->graph, v) / s->unit) : most;
    return most;
}

bool sweep_open(sweep *s, const spin_graph *g, int64_t most_bytes, error *err)
{
    *s = (sweep){.graph = g};
    const double room = fmin((double)threshold(SWEEP_BYTES), memory_cap() / CAP_PER_BYTE);
    const int32_t places = room < 1 ? 0 : (int32_t)min64(ilogb(room) + 1, MAX_FRONT);
    if (!sweep_plan_find(g, places, most_bytes, &s->plan, err))
        return false;
    if (!sweep_fits(s))
        return true;
    for (size_t k = 0; k < graph_arcs(g) && s->unit != 1; k++)
        s->unit = gcd64(s->unit, g->weight[k]);
    s->unit = max64(s->unit, 1);
    s->kernel = table_kernel_for(heaviest_but(s, s->plan.steps[g->m - 1].vertex));
    const double bytes = (double)s->kernel->bytes;
    if (ldexp(bytes, s->plan.places - 1) > room ||
        bytes * (double)s->plan.entries > (double)most_bytes)
        sweep_plan_free(&s->plan);
    return true;
}

void sweep_close(sweep *s)
{
    sweep_plan_free(&s->plan);
}

/* The most that the eliminated vertices add, for each choice of the front. */
typedef struct {
    uint8_t *entries;
    size_t count;
    int64_t first; /* the whole value of the first entry */
} front_table;

typedef struct {
    const sweep *sweep;
    int64_t known, maximum;
    spin *best;
    spin at_place[MAX_FRONT];
    int32_t copies;
    size_t table_bytes;
    int64_t done, ahead; /* entries so far, and those that are sure to come */
    double started;
} tracer;

static size_t entries_at(const sweep *s, int32_t places)
{
    return (size_t)max64((INT64_C(1) << places) / 2,
                         (int64_t)(SWEEP_VECTOR_BYTES / s->kernel->bytes));
}

/* The table does not depend on a vacant place, so it grows by copies and shrinks for nothing. */
static void resize(const sweep *s, front_table *table, size_t count)
{
    const size_t bytes = s->kernel->bytes;
    for (; table->count < count; table->count *= 2)
        memcpy(table->entries + table->count * bytes, table->entries, table->count * bytes);
    table->count = count;
}

static table_step describe_step(const sweep *s, int32_t t)
{
    const spin_graph *const g = s->graph;
    const sweep_step *const step = &s->plan.steps[t];
    table_step described = {.place = s->plan.place[step->vertex]};
    EACH_EDGE (k, g, step->vertex) {
        const int32_t u = g->column[k];
        if (u == step->heir)
            described.to_heir = g->weight[k] / s->unit;
        else if (s->plan.position[u] > t)
            described.weights[s->plan.place[u]] = g->weight[k] / s->unit;
    }
    return described;
}

/* What the step adds to the first entry, in which all the front agrees. */
static int64_t first_gain(const sweep *s, const front_table *table, const table_step *step)
{
    int64_t field = step->to_heir;
    for (int32_t k = 0; k < MAX_FRONT; k++)
        field += step->weights[k];
    const size_t flipped = step->place == 0 ? table->count - 1 : (size_t)1 << (step->place - 1);
    return max64(field, s->kernel->difference(table->entries, flipped, 0) - field);
}

static bool keep_pace(tracer *r, size_t entries, error *err)
{
    r->done += (int64_t)entries;
    r->ahead -= (int64_t)entries;
    const bool judged = r->ahead > 0 && r->done > r->ahead / JUDGED_ONE_IN &&
                        r->done > SWEEP_VECTOR_BYTES * threshold(CANCEL_PERIOD);
    if (judged &&
        cancel_unless_time_for((clock_seconds() - r->started) * (double)r->ahead / (double)r->done))
        return cancel_failure(err);
    return cancel_point(entries * r->sweep->kernel->bytes / SWEEP_VECTOR_BYTES, err);
}

static bool advance(tracer *r, front_table *table, int32_t from, int32_t to, error *err)
{
    const sweep *const s = r->sweep;
    for (int32_t t = from; t < to; t++) {
        const table_step step = describe_step(s, t);
        resize(s, table, entries_at(s, s->plan.steps[t].places));
        table->first += first_gain(s, table, &step);
        s->kernel->eliminate(table->entries, table->count, &step);
        if (!keep_pace(r, table->count, err))
            return false;
    }
    return true;
}

static size_t index_of(const tracer *r, const front_table *table)
{
    size_t index = 0;
    for (int32_t k = MAX_FRONT - 1; k > 0; k--)
        index = 2 * index + (r->at_place[k] != r->at_place[0]);
    return index & (table->count - 1);
}

/* From the table before a step, and the spins of all later vertices. */
static void choose_spin(tracer *r, const front_table *table, int32_t t)
{
    const sweep *const s = r->sweep;
    const spin_graph *const g = s->graph;
    const int32_t v = s->plan.steps[t].vertex;
    if (t == g->m - 1)
        r->maximum = g->constant + s->unit * table->first;
    int64_t field = 0;
    EACH_EDGE (k, g, v)
        if (s->plan.position[g->column[k]] > t)
            field += g->weight[k] / s->unit * r->best[g->column[k]];
    spin *const own = &r->at_place[s->plan.place[v]];
    *own = -1;
    const size_t down = index_of(r, table);
    *own = 1;
    const int64_t lead = s->kernel->difference(table->entries, index_of(r, table), down);
    *own = r->best[v] = lead + 2 * field >= 0 ? 1 : -1;
}

/* Chooses the spins of these steps, from the table before them. `room` is for its copies. */
static bool trace_back(tracer *r, const front_table *before, int32_t from, int32_t to,
                       uint8_t *room, error *err)
{
    if (to - from == 1) {
        choose_spin(r, before, from);
        return true;
    }
    const int32_t stride = (to - from + r->copies - 1) / r->copies;
    front_table tables[MOST_COPIES] = {*before};
    int32_t count = 1;
    for (; from + count * stride < to; count++, room += r->table_bytes) {
        const front_table *const last = &tables[count - 1];
        assert(last->entries != NULL);
        tables[count] = (front_table){room, last->count, last->first};
        memcpy(room, last->entries, last->count * r->sweep->kernel->bytes);
        if (!advance(r, &tables[count], from + (count - 1) * stride, from + count * stride, err))
            return false;
    }
    for (; count-- > 0 && r->maximum > r->known; to = from + count * stride)
        if (!trace_back(r, &tables[count], from + count * stride, to, room, err))
            return false;
    return true;
}

static size_t tables_needed(int32_t steps, int32_t copies)
{
    size_t count = 1;
    for (; steps > 1; steps = (steps + copies - 1) / copies)
        count += (size_t)min64(copies, steps) - 1;
    return count;
}

/* How often each step is taken at most, if a point is traced back. */
static int64_t passes_needed(int32_t steps, int32_t copies)
{
    return steps > 1 ? 1 + passes_needed((steps + copies - 1) / copies, copies) : 0;
}

bool sweep_solve(const sweep *s, int64_t known, int64_t *maximum, spin *best, error *err)
{
    const spin_graph *const g = s->graph;
    tracer r = {.sweep = s,
                .known = known,
                .maximum = INT64_MAX,
                .best = best,
                .copies = MOST_COPIES,
                .table_bytes = entries_at(s, s->plan.places) * s->kernel->bytes,
                .ahead = s->plan.entries,
                .started = clock_seconds()};
    memset(r.at_place, 1, sizeof r.at_place);
    while (r.copies > 2 && tables_needed(g->m, r.copies) * r.table_bytes > COPY_BYTES)
        r.copies--;
    r.ahead *= known == INT64_MIN ? passes_needed(g->m, r.copies) : 1;
    front_table empty = {.count = entries_at(s, 0)};
    bool ok = NEW(empty.entries, tables_needed(g->m, r.copies) * r.table_bytes, err) &&
              trace_back(&r, &empty, 0, g->m, empty.entries + r.table_bytes, err);
    free(empty.entries);
    *maximum = r.maximum;
    for (int32_t v = g->m - 1; ok && r.maximum > known && v >= 0; v--)
        best[v] = (spin)(best[v] * best[0]);
    return ok && GUARD(r.maximum <= known || graph_value(g, best) == r.maximum, err);
}
