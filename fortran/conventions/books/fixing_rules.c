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
    if (count < 1 || count > S30_MOST_FIXINGS)
        return S30_BAD_FIXING_COUNT;
    for (int64_t row = 0; row < count; row++)
        if (isnan(times[row]) || isinf(times[row]) || isless(times[row], 0))
            return row;
    qsort(times, (size_t)count, sizeof *times, compare);
    return S30_FIXINGS_ARE_SOUND;
}
