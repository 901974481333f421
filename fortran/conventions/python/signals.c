/* Running Python's signal handlers during a long call, so that Ctrl-C stops it. */
#include "glue.h"
#include "system.h"

/* Each look waits for the GIL, which a busy thread may keep for some milliseconds. */
static const double seconds_between_looks = 0.1;

/* Only the main thread runs handlers. No other may look for them: a daemon thread can outlive the
 * interpreter, and asking for the GIL would then crash. */
static _Atomic unsigned long main_thread;

static int note_main_thread(void *nothing)
{
    main_thread = PyThread_get_thread_ident();
    return 0;
}

/* Python runs a pending call on its main thread, whichever thread has asked for it. */
PyObject *s30_find_main_thread(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    Py_AddPendingCall(note_main_thread, NULL);
    Py_RETURN_NONE;
}

int s30_signal_raised(s30_watch *watch)
{
    if (PyThread_get_thread_ident() != main_thread)
        return 0;
    double now = s30_seconds();
    if (watch->next_look == 0)
        watch->next_look = now + seconds_between_looks;
    if (now < watch->next_look)
        return 0;

    /* A handler may price too. If its call used this watch, an interrupt that the handler catches
     * would still stop this call, which would then return with neither results nor an error. */
    s30_use_watch(NULL);
    PyGILState_STATE state = PyGILState_Ensure();
    int raised = PyErr_CheckSignals() < 0;
    PyGILState_Release(state);
    s30_use_watch(watch);
    watch->next_look = s30_seconds() + seconds_between_looks;
    return raised;
}
