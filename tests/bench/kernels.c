/* Prints each hot kernel's work in a second, beside what the tuned libraries reach here: for bytes
 * memchr() on as much memory, and for operations sgemm(). The last line is the clock's rate. */
#include "../unit/support.h"

#include "core/base/memory.h"
#include "core/base/monitor.h"
#include "prove/sdp/lagrangian.h"
#include "prove/sdp/mixing.h"
#include "prove/sdp/separation.h"
#include "search/anneal/ensemble.h"
#include "search/constrained/kernels.h"
#include "search/continuous/kernels.h"
#include "search/tabu/metropolis.h"
#include "search/tabu/walker.h"

void sgemm_(const char *ta, const char *tb, const int *m, const int *n, const int *k,
            const float *alpha, const float *a, const int *lda, const float *b, const int *ldb,
            const float *beta, float *c, const int *ldc, size_t ta_length, size_t tb_length);

static rng random_source;
static double hertz, peak_flops;

/* Sets `best` to the seconds of one pass of the statement, in the best of many short runs. */
#define MEASURE(best, statement)                                        \
    for (int round_ = 0, passes_ = 1; round_ < 24; round_++) {          \
        const double started_ = clock_seconds();                        \
        for (int pass_ = 0; pass_ < passes_; pass_++) {                 \
            statement;                                                  \
            __asm__ volatile("" ::: "memory");                          \
        }                                                               \
        const double seconds_ = clock_seconds() - started_;             \
        (best) = fmin(round_ > 0 ? (best) : 1e300, seconds_ / passes_); \
        passes_ *= seconds_ < 0.004 ? 3 : 1;                            \
    }

static void *zeroed(size_t bytes)
{
    void *const memory = memory_new(bytes, 1, &failure);
    CHECK(memory != NULL);
    return memory;
}

/* Each multiplication waits three cycles for the one before. */
static void multiply_in_a_chain(void)
{
    uint64_t x = 3;
    for (int k = 0; k < 10000; k++) {
        x *= x;
        __asm__ volatile("" : "+r"(x));
    }
}

static void measure_machine(void)
{
    const int n = 384;
    const float one = 1;
    float *const a = zeroed(sizeof *a * n * n), *const c = zeroed(sizeof *c * n * n);
    double best = 0;
    MEASURE(best, multiply_in_a_chain());
    hertz = 30000 / best;
    MEASURE(best, sgemm_("N", "N", &n, &n, &n, &one, a, &n, a, &n, &one, c, &n, 1, 1));
    peak_flops = 2.0 * n * n * n / best;
    free(a);
    free(c);
}

/* Bytes in a second, reading rows at random from so many. */
static double read_rate(size_t rows, size_t length)
{
    char *const memory = zeroed(rows * length);
    double best = 0;
    memset(memory, 1, rows * length);
    MEASURE(best, for (int k = 0; k < 1000; k++)
                      CHECK(!memchr(memory + rng_below(&random_source, rows) * length, 0, length)));
    free(memory);
    return 1000.0 * (double)length / best;
}

static void report(const char *kernel, const char *unit, double rate, double limit)
{
    printf("%s\t%s\t%g\t%g\n", kernel, unit, rate, limit);
}

static void lay_out(int n, double density, value_kind kind, landscape *land)
{
    form f = random_form(n, density, kind, &random_source);
    CHECK(landscape_build(&f, n, 1, FIDELITY_FAST, land, &failure));
    form_free(&f);
}

static void time_walks(int n, bool in_cache)
{
    landscape land;
    walker w;
    lay_out(n, 1, SMALL, &land);
    CHECK(walker_init(&w, &land, &failure));
    const window all = walker_window(&w, NULL);
    const double field = (double)lane_bytes(w.type), size = land.padded;
    double best = 0;
    MEASURE(best, for (int k = 0; k < 1000; k++) walker_flip_and_pick_best(
                      &w, (int32_t)rng_below(&random_source, in_cache ? 2 : n), all));
    if (in_cache) {
        /* A move reads a row and three arrays, and writes one. */
        report("Dense move, n = 3,000, row in cache", "bytes", 1000 * size * (1 + 4 * field) / best,
               read_rate(1, 16384));
        float *const penalty_deltas = zeroed(sizeof *penalty_deltas * land.padded);
        const merit_view view = {w.arrays,
                                 w.type,
                                 .fall = 1e9F,
                                 .most = 1e9F,
                                 .penalty_deltas = penalty_deltas,
                                 .price = 1,
                                 .wanted_progress = 1e9F};
        MEASURE(best, kernels_of_rows(simd_active)->pick_merit(&view, all));
        report("Constrained pick, n = 3,000", "bytes", size * (4 + 3 * field) / best,
               read_rate(1, 16384));
        free(penalty_deltas);
    } else {
        report("Dense move, n = 3,000, any row", "bytes of rows", 1000 * size / best,
               read_rate((size_t)n, (size_t)land.padded));
        uint64_t *const x = zeroed(8 * bits_words(n));
        MEASURE(best, (bits_randomize(x, n, &random_source), walker_move_to(&w, x)));
        report("Dense flips together, n = 3,000, any rows", "bytes of rows", n / 2.0 * size / best,
               read_rate((size_t)n, (size_t)land.padded));
        free(x);
    }
    walker_free(&w);
    landscape_free(&land);
}

static void time_goal_pick(int n)
{
    landscape land;
    walker w;
    form f = random_form(n, 0.1, SMALL, &random_source);
    CHECK(landscape_build(&f, n, 1, FIDELITY_EXACT, &land, &failure));
    CHECK(walker_init(&w, &land, &failure));
    const window all = walker_window(&w, NULL);
    double best = 0;
    MEASURE(
        best, for (int k = 0; k < 1000; k++) {
            walker_flip(&w, k % 2);
            walker_pick_nearest(&w, all, (band){k, k});
        });
    report("Goal move, n = 2,000, row in cache", "bytes",
           1000.0 * land.padded * (1 + 5 * (double)lane_bytes(w.type)) / best, read_rate(1, 16384));
    walker_free(&w);
    landscape_free(&land);
    form_free(&f);
}

static void time_sweep(const char *name, double degree, value_kind kind, lane type)
{
    enum { N = 2000 };
    landscape land;
    replica_model m;
    ensemble replicas;
    static metropolis_table table;
    lay_out(N, degree / N, kind, &land);
    CHECK(land.layout == LAYOUT_SPARSE && replicas_build(&land, &m, &failure));
    CHECK(m.graph.type == type && ensemble_init(&replicas, &m, &failure));
    metropolis_fill(&table, type, 1, &random_source);
    const double arcs = 2.0 * (double)land.pairs, group = REPLICAS * lane_bytes(type);
    double best = 0;
    MEASURE(best, m.kernels->sweep(&m.graph, replicas.lanes,
                                   &(metropolis_view){table.limits, 0, rng_next(&random_source)}));
    report(name, "bytes", (arcs * (group + 4) + N * (3 * group + 4)) / best, read_rate(16, 16384));
    ensemble_free(&replicas);
    replicas_free(&m);
    landscape_free(&land);
}

static void time_sparse(void)
{
    enum { N = 2000, RANK = 32 };
    time_sweep("Sparse sweep, n = 2,000, degree 20, 8 bits", 20, UNIT, LANE_8);
    time_sweep("The same, degree 6, 8 bits", 6, UNIT, LANE_8);
    time_sweep("The same, degree 6, 16 bits", 6, SMALL, LANE_16);
    time_sweep("The same, degree 6, 32 bits", 6, SKEWED, LANE_32);
    landscape land;
    lay_out(N, 0.01, UNIT, &land);
    const double arcs = 2.0 * (double)land.pairs;
    double best = 0;
    const spin_graph g = {N, 0, land.start, land.column, land.weight};
    factor v = {N, RANK, zeroed(sizeof(double) * N * RANK)};
    for (int k = 0; k < N * RANK; k++)
        v.vectors[k] = rng_unit(&random_source) - 0.5;
    mixer x;
    CHECK(mixer_open(&x, &g, &v, NULL, &failure) && mixer_use_singles(&x, &failure));
    MEASURE(best, mixer_sweep(&x, 0.5, &failure));
    report("Low-rank sweep, n = 2,000, degree 20, rank 32", "bytes",
           (arcs * (4 * RANK + 8) + N * 8 * RANK) / best, read_rate(32, 16384));
    mixer_close(&x);
    free(v.vectors);
    landscape_free(&land);
}

/* At a node of 128 vertices, with the cuts of some rounds. */
static void time_node(void)
{
    enum { N = 128, RANK = 56 };
    spin_graph g;
    CHECK(graph_allocate(&g, N, N * (N - 1), &failure));
    for (int k = 0; k < N * (N - 1); k++) {
        const int i = k / (N - 1), j = (i + 1 + k % (N - 1)) % N;
        g.column[k] = j;
        g.weight[k] = mix64((uint64_t)(min64(i, j) * N + max64(i, j))) % 2 == 0 ? 1 : -1;
        g.start[i + 1] = (size_t)k + 1;
    }
    const separation_plan plan = {4 * N, 2 * N, MAX_CUT_SIZE, 0.02F, 0.05F};
    const monitor watch = monitor_idle();
    relaxation r = {0};
    CHECK(relaxation_load(&r, &g, RANK, &failure));
    relaxation_perturb(&r, 1, &random_source);
    for (int round = 0; round < 8; round++)
        CHECK(relaxation_round(&r, 10, &watch, &failure) &&
              separate(&r, &plan, &random_source, &failure));
    double best = 0, value = 0;
    CHECK(lagrangian_lay_out(&r, &failure));
    MEASURE(best, lagrangian_evaluate(&r, &value, &failure));
    report("Gradient at a node, n = 128, with its cuts", "operations", 3.0 * N * N * RANK / best,
           peak_flops);
    r.cuts.count = 0;
    CHECK(lagrangian_lay_out(&r, &failure));
    MEASURE(best, lagrangian_evaluate(&r, &value, &failure));
    report("The same without cuts", "operations", 2.0 * N * N * RANK / best, peak_flops);
    relaxation_free(&r);
    graph_free(&g);
}

static void time_products(void)
{
    enum { N = 1000 };
    float *const a = zeroed(sizeof *a * (N + PANEL) * N);
    batch *const x = zeroed(sizeof *x * (N + PANEL)), *const y = zeroed(sizeof *y * (N + PANEL));
    memset(a, 0, sizeof *a * N * N);
    double best = 0;
    const float_matrix m = {.n = N, .entries = a};
    MEASURE(best, batch_product_for(simd_active)(&m, x, y));
    report("DCA product, n = 1,000", "operations", 2.0 * N * N * STARTS / best, peak_flops);
    free(a);
    free(x);
    free(y);
}

int main(void)
{
    random_source = rng_seeded(1);
    CHECK(simd_choose(getenv("QUBOPIPE_SIMD"), &failure));
    measure_machine();
    time_walks(3000, true);
    time_walks(3000, false);
    time_goal_pick(2000);
    time_sparse();
    time_node();
    time_products();
    printf("%g\n", hertz);
    return 0;
}
