/* Makes a call's request a ladder, if it has spot_shifts. */
#include "call.h"

enum { MOST_SHIFTS = 1000 };

int s30_read_shifts(s30_call *call)
{
    const s30_array_view *given = s30_shifts_of(call);
    if (given == NULL)
        return 1;
    if (given->length > MOST_SHIFTS)
        return s30_refuse(call, S30_BAD_LENGTH, "spot_shifts has %lld shifts; the most is %d",
                          (long long)given->length, MOST_SHIFTS);
    double *factors = s30_allocate_block(call, given->length, sizeof *factors);
    if (factors == NULL)
        return 0;
    for (int64_t k = 0; k < given->length; k++) {
        double shift = s30_number_at(given, k);
        if (!isfinite(shift) || shift <= -1)
            return s30_refuse_element(call, given, k, "finite and above -1: -0.1 is a fall of 10%");
        factors[k] = 1 + shift;
    }

    s30_request *request = &call->request;
    request->factors = factors;
    request->rungs = (int)given->length;
    request->stride[0] = call->has_columns ? 1 : given->length;
    request->stride[1] = call->has_columns ? call->rows : 1;
    return 1;
}
