/* Lets a host language give up a long call, as Python does for Ctrl-C. */
#ifndef S30_INTERRUPTS_H
#define S30_INTERRUPTS_H

#include <stdatomic.h>

typedef struct s30_watch {
    int (*interrupted)(struct s30_watch *); /* asked often, and only on the calling thread */
    double next_look;                       /* for that function's own use */
    const void *owner;
    atomic_int stopped;
} s30_watch;

/* Watches the calls that this thread makes until s30_use_watch is given the result. */
s30_watch *s30_start_watch(s30_watch *watch);
void s30_use_watch(s30_watch *watch);

#endif
