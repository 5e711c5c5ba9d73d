#include "prove/sdp/mixing.h"

#include "core/base/cancel.h"
#include "core/base/critical_path.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"

#include <math.h>

/* The work of a vertex beyond that of its edges, in edges. */
enum { VERTEX_WORK = 8 };

/* Parts of the least work for a team: that of one task, and the least of a class that is shared. */
enum { TASK_SHARE = 20, CLASS_SHARE = 7 };

/* In weighted degrees: the rounding of a float, with a margin. */
#define SINGLE_BLUR 1e-6

/* Greedily. `colours` is 0 for a vertex that has none yet, and `seen` is room for m + 2. */
static bool colour(mixer *x, int32_t *colours, int32_t *seen, error *err)
{
    const spin_graph *const g = x->graph;
    /* Vertex 0 comes last, since its edges would take a colour from all the others. */
    for (int32_t turn = 1; turn <= g->m; turn++) {
        const int32_t i = turn % g->m;
        if (!cancel_point(1 + graph_degree(g, i), err))
            return false;
        EACH_EDGE (k, g, i)
            seen[colours[g->column[k]]] = turn;
        for (colours[i] = 1; seen[colours[i]] == turn;)
            colours[i]++;
        x->classes = (int32_t)max64(x->classes, colours[i]);
        x->class_start[colours[i] + 1]++;
    }
    for (int32_t c = 1; c <= x->classes; c++)
        x->class_start[c + 1] += x->class_start[c];
    for (int32_t i = 0; i < g->m; i++)
        x->order[x->class_start[colours[i]]++] = i;
    return true;
}

static bool scale_weights(mixer *x, error *err)
{
    const spin_graph *const g = x->graph;
    double squares = 0;
    for (int32_t i = 0; i < g->m; i++) {
        if (!cancel_point(1 + graph_degree(g, i), err))
            return false;
        x->sizes[i] = (double)graph_row_size(g, i);
        const double inverse = 1 / fmax(x->sizes[i], 1);
        EACH_EDGE (k, g, i)
            x->weights[k] = (float)((double)g->weight[k] * inverse);
        squares += x->sizes[i] * x->sizes[i];
    }
    x->blur = SINGLE_BLUR * sqrt(squares * g->m) / 2;
    return true;
}

bool mixer_open(mixer *x, const spin_graph *g, factor *v, team *t, error *err)
{
    *x = (mixer){.graph = g, .team = t, .v = v};
    int32_t *colours = NULL;
    const bool ok = NEW(x->order, g->m, err) && NEW(x->class_start, g->m + 2, err) &&
                    NEW(x->sizes, g->m, err) && NEW(x->across, g->m, err) &&
                    NEW(x->weights, graph_arcs(g), err) && NEW(colours, 2 * g->m + 2, err) &&
                    colour(x, colours, colours + g->m, err) && scale_weights(x, err);
    free(colours);
    path_book(2 * (int64_t)graph_arcs(g));
    return ok;
}

void mixer_close(mixer *x)
{
    free(x->order);
    free(x->class_start);
    free(x->sizes);
    free(x->across);
    free(x->weights);
    free(x->singles);
    *x = (mixer){0};
}

bool mixer_use_singles(mixer *x, error *err)
{
    const size_t entries = (size_t)x->v->m * (size_t)x->v->rank;
    if (x->singles != NULL)
        return true;
    if (!cancel_point(entries / SDP_LANES, err) || !NEW(x->singles, entries, err))
        return false;
    for (size_t k = 0; k < entries; k++)
        x->singles[k] = (float)x->v->vectors[k];
    return true;
}

void mixer_use_doubles(mixer *x)
{
    const size_t rank = (size_t)x->v->rank;
    for (size_t i = 0; x->singles != NULL && i < (size_t)x->v->m; i++) {
        const float *const row = x->singles + i * rank;
        double squares = 0;
        for (size_t k = 0; k < rank; k++)
            squares += (double)row[k] * row[k];
        const double inverse = 1 / sqrt(squares);
        for (size_t k = 0; k < rank; k++)
            x->v->vectors[i * rank + k] = inverse * row[k];
    }
    free(x->singles);
    x->singles = NULL;
}

typedef struct {
    mixing_step step;
    void (*kernel)(const mixing_step *step, const int32_t *vertices, int32_t count);
    const int32_t *vertices;
    int32_t count, per_task;
} mixing_loop;

static void mix_some(void *context, int32_t task)
{
    const mixing_loop *const l = context;
    const int32_t first = task * l->per_task;
    l->kernel(&l->step, l->vertices + first, (int32_t)min64(l->per_task, l->count - first));
}

static size_t vertex_work(const mixer *x)
{
    const size_t lines = (size_t)x->v->rank / SDP_LANES * (x->singles != NULL ? 1 : 2);
    return (graph_arcs(x->graph) / (size_t)x->graph->m + VERTEX_WORK) * lines;
}

double mixer_sweep_work(const mixer *x)
{
    return (double)vertex_work(x) * x->graph->m;
}

static bool mix(const mixer *x, int32_t first, int32_t end, double momentum, double *along,
                error *err)
{
    const spin_graph *const g = x->graph;
    const bool single = x->singles != NULL;
    /* A sweep waits for its neighbours' rows, and AVX-512 does not hasten it. */
    const sdp_kernel_table *const kernels = sdp_kernels_up_to(SIMD_AVX2);
    const size_t work = vertex_work(x);
    const size_t team_work = (size_t)threshold(TEAM_WORK);
    mixing_loop l = {
        .step = {g, x->weights, single ? (void *)x->singles : x->v->vectors, x->v->rank, momentum,
                 along, x->across},
        .kernel = single ? kernels->mix_singles : kernels->mix_doubles,
        .vertices = x->order + first,
        .count = end - first,
        .per_task = (int32_t)min64(end - first,
                                   round_to_lanes((int32_t)(1 + team_work / TASK_SHARE / work))),
    };
    return team_for((size_t)l.count * work >= team_work / CLASS_SHARE ? x->team : NULL,
                    (l.count + l.per_task - 1) / l.per_task, (size_t)l.per_task * work, mix_some,
                    &l, err);
}

bool mixer_sweep(const mixer *x, double momentum, error *err)
{
    for (int32_t c = 0; c < x->classes; c++)
        if (!mix(x, x->class_start[c], x->class_start[c + 1], momentum, NULL, err))
            return false;
    return true;
}

bool mixer_measure(const mixer *x, double *y, double *gradient, error *err)
{
    const int32_t m = x->graph->m;
    if (!mix(x, 0, m, -1, y, err))
        return false;
    double squares = 0;
    for (int32_t i = 0; i < m; i++) {
        const double unit = x->singles != NULL ? x->sizes[i] : 1;
        y[i] *= unit / 2;
        squares += unit * unit * x->across[i];
    }
    path_book(m);
    *gradient = sqrt(squares * m) / 2;
    return true;
}
