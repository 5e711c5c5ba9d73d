/* The sparse factorisation with builds of CHOLMOD other than ours, and when it has no memory. */
#include "prove/sdp/sparse_factor.h"
#include "core/base/memory.h"
#include "support.h"

#include <dlfcn.h>
#include <suitesparse/cholmod.h>

enum { RING = 50 };

static enum { SUPERNODAL, SIMPLICIAL, LDL_ONLY, NO_MEMORY } build;

cholmod_factor *cholmod_l_analyze(cholmod_sparse *matrix, cholmod_common *common)
{
    __typeof__(cholmod_l_analyze) *const real = dlsym(RTLD_NEXT, "cholmod_l_analyze");
    if (build == SIMPLICIAL || build == LDL_ONLY)
        common->supernodal = CHOLMOD_SIMPLICIAL;
    if (build == LDL_ONLY)
        common->final_ll = false;
    cholmod_factor *const factor = real(matrix, common);
    CHECK(factor != NULL && factor->is_super == (common->supernodal != CHOLMOD_SIMPLICIAL));
    return factor;
}

int cholmod_l_factorize(cholmod_sparse *matrix, cholmod_factor *factor, cholmod_common *common)
{
    __typeof__(cholmod_l_factorize) *const real = dlsym(RTLD_NEXT, "cholmod_l_factorize");
    if (build != NO_MEMORY)
        return real(matrix, factor, common);
    common->status = CHOLMOD_OUT_OF_MEMORY;
    return false;
}

/* With weights of 1 on a ring, the least eigenvalue of Diag(y) - M / 2 is y - 1. */
static bool test(sparse_factor **f, double diagonal, bool *definite)
{
    double y[RING];
    for (int i = 0; i < RING; i++)
        y[i] = diagonal;
    return sparse_factor_test(f, y, definite, &failure);
}

int main(void)
{
    spin_graph g;
    CHECK(graph_allocate(&g, RING, 2 * RING, &failure));
    for (int k = 0; k < 2 * RING; k++) {
        g.column[k] = (k / 2 + (k % 2 == 0 ? 1 : RING - 1)) % RING;
        g.weight[k] = 1;
        g.start[k / 2 + 1] = (size_t)k + 1;
    }
    for (trial_number = SUPERNODAL; trial_number <= NO_MEMORY; trial_number++) {
        sparse_factor *f = NULL;
        double flops = 0;
        bool definite = true;
        build = trial_number;
        CHECK(sparse_factor_plan(&f, &g, INFINITY, &flops, &failure) && f != NULL);
        const bool ok = test(&f, 0.9, &definite);
        CHECK(!definite && ok == (build < LDL_ONLY));
        CHECK(build != LDL_ONLY || strstr(failure.message, "LDL'") != NULL);
        CHECK(build != NO_MEMORY || memory_ran_out(&failure));
        for (int round = 0; ok && round < 2; round++) {
            CHECK(test(&f, 1.001, &definite) && definite);
            CHECK(test(&f, 0.999, &definite) && !definite);
        }
        sparse_factor_free(f);
    }
    graph_free(&g);
    return 0;
}
