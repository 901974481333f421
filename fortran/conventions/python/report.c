/* A routine's report of a fault, as a Python exception or warning.
 *
 * Fortran reports while the GIL is released, and a daemon thread that asked for it there could find
 * the interpreter gone. So the report is kept until f2py's wrapper has returned. */
#include "glue.h"
#include "s30_core.h"

static _Thread_local struct {
    char routine[7];
    s30_fault fault; /* its ifail is 0 if nothing is kept */
} kept;

void s30_report_fault(const char *routine, const s30_fault *found, int halting)
{
    memcpy(kept.routine, routine, sizeof kept.routine);
    kept.fault = *found;
}

int s30_raise_any_report(void)
{
    int ifail = kept.fault.ifail;
    kept.fault.ifail = 0;
    /* A call that was interrupted has its exception already. */
    if (ifail != 0 && !PyErr_Occurred()) {
        PyObject *faults = PyImport_ImportModule("pynag_s30._routines.faults");
        if (faults != NULL)
            Py_XDECREF(PyObject_CallMethod(faults, "report", "sisLds", kept.routine, ifail,
                                           kept.fault.name, (long long)kept.fault.whole,
                                           kept.fault.number, kept.fault.constraint));
        Py_XDECREF(faults);
    }
    return PyErr_Occurred() ? -1 : 0;
}
