#include "interrupts.h"

#include <stddef.h>

/* Null for a Fortran or C caller, whose calls always finish. A team shares its caller's. */
static _Thread_local s30_watch *current;

s30_watch *s30_current_watch(void) { return current; }

void s30_use_watch(s30_watch *watch) { current = watch; }

s30_watch *s30_start_watch(s30_watch *watch)
{
    s30_watch *before = current;
    watch->owner = &current; /* each thread's copy has an address of its own */
    current = watch;
    return before;
}

int s30_must_stop(void)
{
    s30_watch *watch = current;
    if (watch == NULL)
        return 0;
    if (!watch->stopped && watch->owner == &current && watch->interrupted(watch))
        watch->stopped = 1;
    return watch->stopped;
}
