/* Asks X04AAF for the unit of error messages. Beside NAG, that routine is theirs. */
#include <stdint.h>

#include "nag.h"

/* A program may have no X04AAF, and we must load even so. Fortran has no weak references. */
#pragma weak x04aaf_

/* It leaves the unit as it is if there is no X04AAF. */
void s30_read_error_unit(int64_t *unit)
{
    Integer held = (Integer)*unit;
    if (x04aaf_ != NULL)
        x04aaf_(&(Integer){0}, &held);
    *unit = held;
}
