/* The dense prover on matrices whose least eigenvalue is known, in tiles of any size, with and
 * without vertices that are eliminated first. */
#include "support.h"

#include "core/base/threshold.h"
#include "prove/sdp/prover.h"

enum { MOST = 120 };

static int64_t weights[MOST][MOST];

/* All edges agree with one point s. If y has half the weighted degrees, S s = 0 and S is a
 * Laplacian up to signs, so adding d to all of y makes the least eigenvalue d. */
static spin_graph balanced_graph(int m, rng *r)
{
    spin s[MOST];
    const int sparseness = 1 + rng_below(r, m);
    for (int i = 0; i < m; i++) {
        s[i] = (spin)(2 * rng_below(r, 2) - 1);
        for (int j = 0; j < i; j++)
            weights[i][j] = weights[j][i] = j == i - 1 || rng_below(r, sparseness) == 0
                                                ? s[i] * s[j] * (1 + rng_below(r, 9))
                                                : 0;
    }
    spin_graph g;
    CHECK(graph_allocate(&g, m, (size_t)(m * m), &failure));
    for (int i = 0; i < m; i++) {
        size_t at = g.start[i];
        for (int j = 0; j < m; j++) {
            g.column[at] = j;
            g.weight[at] = weights[i][j];
            at += weights[i][j] != 0;
        }
        g.start[i + 1] = at;
    }
    return g;
}

static bool accepts(prover *p, double least_eigenvalue)
{
    double y[MOST];
    for (int i = 0; i < p->graph->m; i++)
        y[i] = (double)graph_row_size(p->graph, i) / 2 + least_eigenvalue;
    bool accepted = false;
    CHECK(prover_test(p, &(certificate){.y = y}, &accepted, &failure));
    return accepted;
}

int main(void)
{
    rng r = rng_seeded(2);
    threshold_set(TEAM_WORK, 0);
    team *const shared = team_open(3, 0);
    int reduced = 0;
    for (trial_number = 0; trial_number < 120; trial_number++) {
        threshold_set(TILE_SIDE, 4 + rng_below(&r, 60));
        spin_graph g = balanced_graph(2 + rng_below(&r, MOST - 1), &r);
        prover p;
        CHECK(prover_open(&p, &g, trial_number % 3 == 0, &failure));
        p.team = trial_number % 8 == 1 ? shared : NULL;
        reduced += p.dense.order < g.m;
        CHECK(accepts(&p, 1e-9) && !accepts(&p, -1e-9) && accepts(&p, 1e-9) && !accepts(&p, -0.4));
        prover_close(&p);
        graph_free(&g);
    }
    CHECK(reduced > 30);
    team_close(shared);
    return 0;
}
