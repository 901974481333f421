/* The settings of the whole process. They rest on what Fortran cannot ask: which instruction sets
 * the CPU has, what a container allows, and whether we have been forked. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "cgroups.h"
#include "cpu.h"
#include "system.h"

static atomic_int chosen_isa = -1;
static int cpu_quota;
static pthread_once_t quota_once = PTHREAD_ONCE_INIT;
static atomic_int thread_override;

__attribute__((cold, noinline)) static int choose_isa(void)
{
    static const char *const names[] = {"", "generic", "avx2", "avx512"};
    const char *forced = getenv("PYNAG_S30_ISA");
    int isa = s30_best_isa();
#ifdef S30_ONLY_ISA
    if (forced == NULL || *forced == '\0')
        forced = names[S30_ONLY_ISA];
    if (strcmp(forced, names[S30_ONLY_ISA]))
        isa = ISA_REFUSED;
#endif
    while (forced != NULL && *forced != '\0' && isa != ISA_REFUSED && strcmp(forced, names[isa]))
        isa--;
    return chosen_isa = isa;
}

/* Threads that race to choose all choose alike. */
int s30_isa(void)
{
    int isa = chosen_isa;
    return isa >= 0 ? isa : choose_isa();
}

static void read_quota(void)
{
    const char *asked = getenv("OMP_NUM_THREADS");
    cpu_quota = asked != NULL && *asked != '\0' ? 0 : s30_cgroup_cpus("");
}

/* The CPUs that a container allows, or 0 if it sets no limit or OMP_NUM_THREADS decides. */
int s30_cpu_quota(void)
{
    pthread_once(&quota_once, read_quota);
    return cpu_quota;
}

void s30_override_threads(int count) { thread_override = count; }

/* libgomp's workers do not survive a fork, and a child that waited for them would hang. */
int s30_thread_override(void) { return s30_is_forked() ? 1 : thread_override; }
