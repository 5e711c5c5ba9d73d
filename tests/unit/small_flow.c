/* A small network must get the flow that it gets as a part of a large one, since the fixings of
 * stored streams are checked against today's. */
#include "support.h"

#include "prove/presolve/network.h"
#include "prove/spin/model.h"

enum { LARGE_N = 80 };

static void build(const form *f, int n, const monitor *watch, spin_model *model, network *net)
{
    const working_model w = {.function = *f, .n = n, .sign = 1};
    CHECK(spin_model_build(&w, model, &failure));
    CHECK(network_build(net, &model->graph, watch, &failure));
}

int main(void)
{
    const monitor idle = monitor_idle();
    rng r = rng_seeded(6);
    int flowing = 0;
    for (trial_number = 0; trial_number < 200; trial_number++) {
        const int n = trial_number % 10 == 0 ? 63 : 1 + rng_below(&r, 63);
        form f = random_form(n, rng_unit(&r) * rng_unit(&r), trial_number % 2 ? SMALL : UNIT, &r);
        spin_model models[2];
        network small, large;
        build(&f, n, &idle, &models[0], &small);
        build(&f, LARGE_N, &idle, &models[1], &large);
        for (int round = 0; round < 4; round++) {
            const literal source = round == 0 ? LITERAL_TRUE : rng_below(&r, small.nodes);
            const int64_t enough = rng_below(&r, 3) == 0 ? rng_below(&r, 200) : INT64_MAX;
            const int64_t flow = network_flow(&small, source, enough);
            CHECK(flow == network_flow(&large, source, enough));
            CHECK(small.work == large.work && small.maximal == large.maximal);
            CHECK(memcmp(small.residual, large.residual,
                         small.start[small.nodes] * sizeof *small.residual) == 0);
            CHECK(!small.maximal || (small.reached == large.reached &&
                                     memcmp(small.queue, large.queue,
                                            (size_t)small.reached * sizeof *small.queue) == 0));
            flowing += flow > 0;
        }
        network_free(&small);
        network_free(&large);
        graph_free(&models[0].graph);
        graph_free(&models[1].graph);
        form_free(&f);
    }
    CHECK(flowing > 400);
    return 0;
}
