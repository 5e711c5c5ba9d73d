/* Keeps numbers that come from decimals short: 5% above 23 is 24.15, not 24.150000000000002. */
#ifndef DESIGN_DECIMAL_H
#define DESIGN_DECIMAL_H

#include <stdint.h>

/* A coefficient comes from one or two operations, and a result from long sums. */
enum { COEFFICIENT_DIGITS = 15, RESULT_DIGITS = 14 };

/* Rounds at the place of the last of so many digits of `scale`, which is at least |value|. The
 * value stays as it is if that place is coarser than hundredths or finer than 1e-22. */
double decimal_round(double value, double scale, int32_t digits);

#endif
