/* Prints the least step of the core's clock, in seconds. */
#include <stdio.h>

#include "system.h"

int main(void)
{
    double least = 1;
    for (int k = 0; k < 100; k++) {
        double start = s30_seconds(), now;
        while ((now = s30_seconds()) == start)
            continue;
        least = now - start < least ? now - start : least;
    }
    printf("%g\n", least);
    return 0;
}
