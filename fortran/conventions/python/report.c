/* A routine's report of a fault, as a Python exception. f2py looks for one after the call. */
#include "glue.h"
#include "s30_core.h"

void s30_report_fault(const char *routine, const s30_fault *found, int halting)
{
    PyGILState_STATE state = PyGILState_Ensure();
    /* A call that was interrupted has its exception already. */
    PyObject *errors =
        PyErr_Occurred() ? NULL : PyImport_ImportModule("pynag_s30._routines.faults");
    if (errors != NULL)
        Py_XDECREF(PyObject_CallMethod(errors, "report", "sisLds", routine, found->ifail,
                                       found->name, (long long)found->whole, found->number,
                                       found->constraint));
    Py_XDECREF(errors);
    PyGILState_Release(state);
}
