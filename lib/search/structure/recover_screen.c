#include "search/structure/recover_screen.h"

#include "core/base/arithmetic.h"

#include <math.h>

enum { SAMPLES = 64, LEAST_SUSPECTS = 6, FEW_PAIRS = 8, SYMMETRY_SAMPLES = 64 };

/* A sum of terms of random sign is hardly ever so many times their norm, and their norm is more
 * than so many times the largest once there are some dozens. */
#define NORMS 4.0
/* A pair of so many times the root mean square is not drawn from the same range as the others. */
#define OUTSTANDING 2.5
/* What a square leaves on a variable is at least this fraction of its largest pair, unless the
 * objective cancels it. */
#define LEAST_LINEAR 0.25
#define MOST 0.85
#define NEARLY_ALL 0.9
#define SYMMETRY_NOISE 1e-9

/* Of a variable's terms with itself and with later variables, which lie side by side. */
typedef struct {
    double linear, count, sum, size, squares, largest;
} variable_sizes;

static size_t first_term_of(const form *f, int32_t i)
{
    size_t low = 0, high = f->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (f->terms[middle].i < i)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The last variables are passed over, as too few of their terms lie in one place. */
static variable_sizes sample(const form *f, int32_t n, int32_t which)
{
    const int32_t i = (int32_t)((int64_t)which * (n - n / 4) / SAMPLES);
    variable_sizes s = {0};
    for (size_t k = first_term_of(f, i); k < f->count && f->terms[k].i == i; k++) {
        const double q = f->terms[k].value;
        if (f->terms[k].j == i) {
            s.linear = q;
            continue;
        }
        s.count++;
        s.sum += q;
        s.size += fabs(q);
        s.squares += q * q;
        s.largest = fmax(s.largest, fabs(q));
    }
    return s;
}

/* Whether flipping every variable seems to keep the value: twice a variable's linear term then
 * cancels its pairs. The first variables tell, as all their terms come early. */
static bool is_symmetric(const form *f)
{
    double sum[SYMMETRY_SAMPLES] = {0}, size[SYMMETRY_SAMPLES] = {0};
    for (size_t k = 0; k < f->count && f->terms[k].i < SYMMETRY_SAMPLES; k++) {
        const term t = f->terms[k];
        sum[t.i] += t.value;
        size[t.i] += fabs(t.value);
        if (t.j < SYMMETRY_SAMPLES)
            sum[t.j] += t.value;
    }
    bool any = false;
    for (int32_t i = 0; i < SYMMETRY_SAMPLES; i++) {
        if (fabs(sum[i]) > SYMMETRY_NOISE * size[i])
            return false;
        any |= size[i] > 0;
    }
    return any;
}

/* Whether the pairs are many, of one scale and of mixed signs, with no large linear term. */
static bool looks_random(variable_sizes s)
{
    const double norm = sqrt(s.squares);
    const bool coherent = fabs(s.sum) >= fmin(NORMS * norm, NEARLY_ALL * s.size);
    const bool dominated = s.largest >= fmax(norm / NORMS, OUTSTANDING * norm / sqrt(s.count + 1));
    return s.count > FEW_PAIRS && !coherent && !dominated && fabs(s.linear) < s.largest;
}

/* The same for all samples, which in a sparse model have too few pairs each. Pairs of one size may
 * come from rows of 1 and -1. */
static bool look_random_together(variable_sizes all)
{
    const double typical = sqrt(all.squares / fmax(all.count, 1));
    const bool mixed = fabs(all.sum) < all.size / 3,
               spread = all.size < NEARLY_ALL * typical * all.count;
    return all.count >= SAMPLES && mixed && spread && all.largest < OUTSTANDING * typical &&
           NEARLY_ALL * all.linear < all.largest;
}

bool may_hold_penalties(const form *f, int32_t n)
{
    /* A row that asks for an even split is symmetric too, and joins every pair. */
    if (n < 2 || (is_symmetric(f) && (double)f->count < NEARLY_ALL * n * n / 2))
        return false;
    int32_t suspects = 0;
    variable_sizes all = {0};
    for (int32_t k = 0; k < SAMPLES; k++) {
        const variable_sizes s = sample(f, n, k);
        suspects += !looks_random(s);
        all = (variable_sizes){fmax(all.linear, fabs(s.linear)),
                               all.count + s.count,
                               all.sum + s.sum,
                               all.size + s.size,
                               all.squares + s.squares,
                               fmax(all.largest, s.largest)};
    }
    return suspects >= LEAST_SUSPECTS && (n < 2 * SAMPLES || !look_random_together(all));
}

bool looks_penalised(const form *f, int32_t n)
{
    if (n < 2 || is_symmetric(f) || !may_hold_penalties(f, n))
        return false;
    int32_t coupled = 0, stiff = 0;
    for (int32_t k = 0; k < SAMPLES; k++) {
        const variable_sizes s = sample(f, n, k);
        coupled += s.largest > 0;
        stiff += s.largest > 0 && fabs(s.linear) >= LEAST_LINEAR * s.largest;
    }
    return coupled > 0 && stiff >= MOST * coupled;
}
