/* Builds the table of fixing times that s30_arithmetic_asian.f90 reads. */
#include "call.h"
#include "fixing_rules.h"

/* The model's input `last_fixing` comes just before its table. */
int s30_read_fixings(s30_call *call, int input, const s30_array_view *given)
{
    int64_t count = given == NULL ? 0 : given->length;
    double *table = s30_allocate_block(call, count + 1, sizeof *table);
    if (table == NULL)
        return 0;
    table[0] = (double)count + 1;
    call->request.inputs[input] = (s30_column){table, WHOLE_TABLE};
    if (given == NULL)
        return 1;

    for (int64_t i = 0; i < count; i++)
        table[i + 1] = s30_number_at(given, i);
    int64_t row = s30_order_fixings(table + 1, count);
    if (row == S30_TOO_MANY_FIXINGS)
        return s30_refuse(call, S30_BAD_LENGTH, "fixing_times has %lld times; the most is %d",
                          (long long)count, S30_MOST_FIXINGS);
    if (row != S30_FIXINGS_ARE_SOUND)
        return s30_refuse_element(call, given, row,
                                  "finite and at least 0. Past fixings go in fixed_share");
    call->scalars[input - 1] = count > 0 ? table[count] : -1;
    call->dates = (int)count;
    return 1;
}
