#include "fixing_rules.h"

#include <math.h>
#include <stdlib.h>

static int compare(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

int64_t s30_order_fixings(double times[], int64_t count)
{
    if (count > S30_MOST_FIXINGS)
        return S30_TOO_MANY_FIXINGS;
    for (int64_t row = 0; row < count; row++)
        if (isnan(times[row]) || isinf(times[row]) || isless(times[row], 0))
            return row;
    qsort(times, (size_t)count, sizeof *times, compare);
    return S30_FIXINGS_ARE_SOUND;
}
