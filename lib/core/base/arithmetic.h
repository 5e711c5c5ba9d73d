/* Small pieces of arithmetic that give the same bits on every machine. */
#ifndef BASE_ARITHMETIC_H
#define BASE_ARITHMETIC_H

#include <stdbool.h>
#include <stdint.h>

/* 2^53: below it, every whole number is a double. */
#define EXACT_LIMIT 9007199254740992.0

__extension__ typedef __int128 int128;

static inline int64_t min64(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t max64(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t clamp64(int64_t value, int64_t low, int64_t high)
{
    return min64(max64(value, low), high);
}

static inline int64_t abs64(int64_t value)
{
    return value < 0 ? -value : value;
}

static inline bool is_whole(double value)
{
    return value >= EXACT_LIMIT || value <= -EXACT_LIMIT || (double)(int64_t)value == value;
}

/* Halves go away from zero. The value must fit. */
static inline int64_t round64(double value)
{
    const int64_t whole = (int64_t)value;
    const double rest = value - (double)whole;
    return whole + (rest >= 0.5) - (rest <= -0.5);
}

/* A sum that carries its own rounding error, and so is as good as one in twice the precision. */
typedef struct {
    double high, low;
} exact_sum;

static inline void sum_add(exact_sum *sum, double value)
{
    const double total = sum->high + value;
    const double part = total - sum->high;
    sum->low += (sum->high - (total - part)) + (value - part);
    sum->high = total;
}

static inline double sum_total(exact_sum sum)
{
    return sum.high + sum.low;
}

/* The size of what sum_total() leaves out. */
static inline double sum_rounding(exact_sum sum)
{
    exact_sum total = {sum.high, 0};
    sum_add(&total, sum.low);
    return __builtin_fabs(total.low);
}

int64_t gcd64(int64_t a, int64_t b);

/* The natural logarithm of a positive number. The C library's last bit depends on the CPU. */
double steady_log(double value);

#endif
