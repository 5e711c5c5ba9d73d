#include "study/design/decimal.h"

#include "core/base/arithmetic.h"
#include "core/base/number.h"

#include <math.h>

enum { LEAST_PLACES = 2 };

double decimal_round(double value, double scale, int32_t digits)
{
    scale = fmax(scale, fabs(value));
    int32_t places = 0;
    while (places < NUMBER_EXACT_POWERS &&
           scale * number_powers[places] < number_powers[digits - 1])
        places++;
    if (places < LEAST_PLACES || places == NUMBER_EXACT_POWERS || !isfinite(value))
        return value;
    return (double)round64(value * number_powers[places]) / number_powers[places];
}
