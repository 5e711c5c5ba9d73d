/* The pieces of the reformulation of Moraru and Zaporojan: a penalty p that is 0 at 0 and 1 and
 * positive between them, and a way to hold x in the box. */
#ifndef CONTINUOUS_REFORMULATION_H
#define CONTINUOUS_REFORMULATION_H

#include <math.h>

typedef enum { BINARY_P1, BINARY_P2, BINARY_P3, BINARY_PRODUCT, BINARY_MIN } binary_penalty;

typedef enum {
    BOX_PROJECT,
    BOX_SQUARED,  /* phi_1 and g_1: 2 u^2 below 0, and 2 (u - 1)^2 above 1 */
    BOX_ABSOLUTE, /* phi_2 and g_2: -2 u below 0, and 2 (u - 1) above 1 */
} box_form;

static inline float unit_clamp(float u)
{
    const float above = u > 0 ? u : 0;
    return above < 1 ? above : 1;
}

/* p'(u), with z = 2u - 1:
 *
 *   p1 = (1 - u) |1 - u| + u |u| - z^2    p2 = 1 - |z|    p3 = -|z|^3 + 3u^2 - 3u + 1
 *   product = u (1 - u)                   min = min(u, 1 - u) */
static inline float penalty_slope(binary_penalty p, float u)
{
    const float z = 2 * u - 1;
    switch (p) {
    case BINARY_P1:
        return 2 * (fabsf(u) - fabsf(1 - u)) - 4 * z;
    case BINARY_P2:
        return -copysignf(2, z);
    case BINARY_P3:
        return 3 * z - 6 * z * fabsf(z);
    case BINARY_PRODUCT:
        return -z;
    default:
        return -copysignf(1, z);
    }
}

/* The greatest p'', which the convex part of the split must take on. Only p3 is not concave. */
static inline float penalty_convexity(binary_penalty p)
{
    return p == BINARY_P3 ? 6 : 0;
}

/* The convex subproblem: the u with the least (u - z)^2 / 2 + pull * (phi(u) + g(u)). */
static inline float box_step(box_form box, float z, float pull)
{
    const float inside = unit_clamp(z), outside = z - inside;
    if (box == BOX_PROJECT)
        return inside;
    if (box == BOX_SQUARED)
        return inside + outside / (1 + 4 * pull);
    const float beyond = fabsf(outside) - 2 * pull;
    return inside + copysignf(beyond > 0 ? beyond : 0, outside);
}

#endif
