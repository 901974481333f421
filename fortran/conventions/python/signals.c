/* Running Python's signal handlers during a long call, so that Ctrl-C stops it. */
#include "glue.h"

double omp_get_wtime(void); /* the core links OpenMP, but a C compiler may lack its header */

/* Each look waits for the GIL, which a busy thread may keep for some milliseconds. */
static const double seconds_between_looks = 0.1;

int s30_signal_raised(s30_watch *watch)
{
    double now = omp_get_wtime();
    if (watch->next_look == 0)
        watch->next_look = now + seconds_between_looks;
    if (now < watch->next_look)
        return 0;
    PyGILState_STATE state = PyGILState_Ensure();
    int raised = PyErr_CheckSignals() < 0;
    PyGILState_Release(state);
    watch->next_look = omp_get_wtime() + seconds_between_looks;
    return raised;
}
