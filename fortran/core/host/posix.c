/* system.h for Linux and macOS. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "system.h"

double omp_get_wtime(void); /* the core links OpenMP, but a C compiler may lack its header */

double s30_seconds(void) { return omp_get_wtime(); }

void s30_halt(void) { exit(EXIT_FAILURE); }

static atomic_int forked;

int s30_is_forked(void) { return forked; }

static void note_fork(void) { forked = 1; }

/* Whether this process was forked before we were loaded. Its parent may have used libgomp. */
static int born_of_a_fork(void)
{
    enum { PF_FORKNOEXEC = 0x40 };
    char line[1024];
    unsigned flags = 0;
    FILE *file = fopen("/proc/self/stat", "r");
    if (file == NULL)
        return 0;
    line[fread(line, 1, sizeof line - 1, file)] = '\0';
    fclose(file);
    const char *after_name = strrchr(line, ')');
    return after_name != NULL && sscanf(after_name, ") %*c %*d %*d %*d %*d %*d %u", &flags) == 1
           && (flags & PF_FORKNOEXEC) != 0;
}

__attribute__((constructor)) static void watch_for_fork(void)
{
    forked = born_of_a_fork();
    pthread_atfork(NULL, NULL, note_fork);
}
