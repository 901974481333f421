#define _POSIX_C_SOURCE 200809L /* for clock_gettime */
#include "interrupts.h"

#include <pthread.h>
#include <stddef.h>
#include <time.h>

int omp_get_num_procs(void); /* the core links OpenMP, but a C compiler may lack its header */

/* Being woken would slow a short call, so a caller spins before it naps. */
enum { SPINS_BEFORE_A_NAP = 20000 }; /* under a millisecond */
enum { NANOSECONDS_IN_A_NAP = 20000000, NANOSECONDS_IN_A_SECOND = 1000000000 };

/* All teams share these. A caller that another team wakes just naps again. */
static pthread_mutex_t nap_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t a_team_is_done = PTHREAD_COND_INITIALIZER;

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

static int is_the_caller(const s30_watch *watch) { return watch->owner == &current; }

int s30_must_stop(void)
{
    s30_watch *watch = current;
    if (watch == NULL)
        return 0;
    if (!watch->stopped && is_the_caller(watch) && watch->interrupted(watch))
        watch->stopped = 1;
    return watch->stopped;
}

static void spin(const atomic_int *threads_done, int team)
{
    if (*threads_done == team || team > omp_get_num_procs()) /* a worker may need this processor */
        return;
    for (int k = 0; k < SPINS_BEFORE_A_NAP && *threads_done < team; k++) {
#if defined(__x86_64__)
        __builtin_ia32_pause(); /* leaves the core to a worker that shares it */
#endif
    }
}

static void nap(const atomic_int *threads_done, int team)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += NANOSECONDS_IN_A_NAP;
    until.tv_sec += until.tv_nsec / NANOSECONDS_IN_A_SECOND;
    until.tv_nsec %= NANOSECONDS_IN_A_SECOND;

    pthread_mutex_lock(&nap_lock);
    if (*threads_done < team)
        pthread_cond_timedwait(&a_team_is_done, &nap_lock, &until);
    pthread_mutex_unlock(&nap_lock);
}

static void end_naps(void)
{
    pthread_mutex_lock(&nap_lock);
    pthread_cond_broadcast(&a_team_is_done);
    pthread_mutex_unlock(&nap_lock);
}

/* Only the caller can learn of an interrupt, and at OpenMP's own barrier it could not look. */
void s30_watch_until_all_are_done(atomic_int *threads_done, int team)
{
    if (current == NULL)
        return;
    int is_last = ++*threads_done == team;
    if (is_the_caller(current)) {
        spin(threads_done, team);
        while (*threads_done < team && !s30_must_stop())
            nap(threads_done, team);
    } else if (is_last) {
        end_naps();
    }
}
