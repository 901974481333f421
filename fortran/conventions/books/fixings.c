/* Builds the table of fixing times that s30_arithmetic_asian.f90 reads. */
#include <math.h>
#include <stdlib.h>

#include "call.h"

enum { MOST_FIXINGS = 10000 };

static int compare(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The model's input `last_fixing` comes just before its table. */
int s30_read_fixings(s30_call *call, int input, const s30_array_view *given)
{
    int64_t count = given == NULL ? 0 : given->length;
    if (count > MOST_FIXINGS)
        return s30_refuse(call, S30_BAD_LENGTH, "fixing_times has %lld times; the most is %d",
                          (long long)count, MOST_FIXINGS);
    double *table = s30_allocate_block(call, count + 1, sizeof *table);
    if (table == NULL)
        return 0;
    table[0] = (double)count + 1;
    call->request.inputs[input] = (s30_column){table, WHOLE_TABLE};

    for (int64_t i = 0; i < count; i++) {
        double time = table[i + 1] = s30_number_at(given, i);
        if (isnan(time) || isinf(time) || isless(time, 0))
            return s30_refuse_element(call, given, i,
                                      "finite and at least 0 years from now. Past fixings go in "
                                      "fixed_share and average_so_far");
    }
    qsort(table + 1, (size_t)count, sizeof *table, compare);
    if (given != NULL)
        call->scalars[input - 1] = count > 0 ? table[count] : -1;
    call->dates = (int)count;
    return 1;
}
