/* Builds a list of fixing or observation times, as s30_real_terms.f90 reads it. */
#include <math.h>
#include <stdlib.h>

#include "call.h"

enum { MOST_TIMES = 10000 };

static int compare(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The model's input `last_listed` comes just before its table. */
int s30_read_times(s30_call *call, int input, const s30_array_view *given, const char *need)
{
    int64_t count = given == NULL ? 0 : given->length;
    if (count > MOST_TIMES)
        return s30_refuse(call, S30_BAD_LENGTH, "%s has %lld times; the most is %d", given->name,
                          (long long)count, MOST_TIMES);
    double *table = s30_allocate_block(call, count + 1, sizeof *table);
    if (table == NULL)
        return 0;
    table[0] = (double)count + 1;
    call->request.inputs[input] = (s30_column){table, WHOLE_TABLE};

    for (int64_t i = 0; i < count; i++) {
        double time = table[i + 1] = s30_number_at(given, i);
        if (isnan(time) || isinf(time) || isless(time, 0))
            return s30_refuse_element(call, given, i, need);
    }
    qsort(table + 1, (size_t)count, sizeof *table, compare);
    if (given != NULL)
        call->scalars[input - 1] = count > 0 ? table[count] : -1;
    call->dates += (int)count;
    return 1;
}
