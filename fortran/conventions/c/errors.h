/* The NagError convention. A refusal fills *fail, and prints, calls the handler or halts as *fail
 * asks. */
#ifndef S30_ERRORS_H
#define S30_ERRORS_H

#include "nag.h"
#include "s30_core.h"

typedef struct {
    const char *name;
    const void *address;
} s30_array;

typedef struct {
    const char *name, *enumerators;
    int value;
} s30_choice;

int s30_refuses_order(const char *function, Nag_OrderType order, NagError *fail);

/* The list ends with a null name. */
int s30_refuses_null(const char *function, const s30_array arrays[], NagError *fail);

/* Ends a call. A function's choices are its first arguments, so their IFAILs count from 1. */
void s30_settle(const char *function, const s30_fault *found, const s30_choice choices[],
                NagError *fail);

#endif
