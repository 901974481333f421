/* The settings of the whole process. They rest on what Fortran cannot ask: which instruction sets
 * the CPU has, what a container allows, and whether we have been forked. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#endif

#include "cgroups.h"

/* These mirror s30_host.f90. */
enum { ISA_REFUSED, ISA_GENERIC, ISA_AVX2, ISA_AVX512 };

static atomic_int chosen_isa = -1;
static int cpu_quota;
static pthread_once_t quota_once = PTHREAD_ONCE_INIT;
static atomic_int thread_override, forked;

static int best_isa(void)
{
#if defined(__x86_64__)
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        int avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")
                     && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
        return avx512 ? ISA_AVX512 : ISA_AVX2;
    }
#endif
    return ISA_GENERIC;
}

__attribute__((cold, noinline)) static int choose_isa(void)
{
    static const char *const names[] = {"", "generic", "avx2", "avx512"};
    const char *forced = getenv("PYNAG_S30_ISA");
    int isa = best_isa();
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
int s30_thread_override(void) { return forked ? 1 : thread_override; }

#ifdef _WIN32
/* Unloading the DLL, as clearing a MEX file would, must not take their code from its workers. */
__attribute__((constructor)) static void stay_loaded(void)
{
    HMODULE self;
    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                       (LPCSTR)&cpu_quota, &self);
}
#else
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
#endif
