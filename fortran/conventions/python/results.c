/* Allocating results, with a prompt error when they cannot fit. */
#include "glue.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <unistd.h>
#endif

#include "cgroups.h"
#include "s30_core.h"

enum { WORTH_RECYCLING = 1 << 14, WORTH_CHECKING = 1 << 27 }; /* bytes */

/* Linux grants each array that would fit alone, and kills the process when it fills them all. */
static int can_have(double bytes)
{
#if defined(_WIN32)
    MEMORYSTATUSEX memory = {.dwLength = sizeof memory};
    if (GlobalMemoryStatusEx(&memory) && bytes > (double)memory.ullTotalPhys)
        return 0;
#elif defined(_SC_PHYS_PAGES)
    if (bytes > (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGE_SIZE))
        return 0;
#endif
    double limit = (double)s30_cgroup_bytes("");
    return bytes < (double)NPY_MAX_INTP && (limit == 0 || bytes <= limit);
}

static void refuse(int count, int ndim, const npy_intp shape[], double bytes)
{
    char gibibytes[32];
    snprintf(gibibytes, sizeof gibibytes, "%.3g", bytes / (1 << 30));
    PyErr_Clear();
    PyObject *sizes = PyArray_IntTupleFromIntp(ndim, shape);
    if (sizes != NULL)
        PyErr_Format(PyExc_MemoryError,
                     "%d result array(s) of shape %R need %s GiB, more memory than this process "
                     "can have; price them in pieces",
                     count, sizes, gibibytes);
    Py_XDECREF(sizes);
}

int s30_new_results(int count, int integers, int ndim, const npy_intp shape[], int fortran,
                    PyObject *results[])
{
    double each = sizeof(double);
    for (int axis = 0; axis < ndim; axis++)
        each *= (double)shape[axis];

    int made = 0;
    if (count * each < WORTH_CHECKING || can_have(count * each)) {
        PyObject *usual = each < WORTH_RECYCLING ? NULL : PyDataMem_SetHandler(s30_recycler());
        while (made < count
               && (results[made] = PyArray_New(&PyArray_Type, ndim, shape,
                                               made == integers ? NPY_INT : NPY_DOUBLE, NULL, NULL,
                                               0, fortran, NULL)) != NULL)
            made++;
        if (usual != NULL) {
            PyErr_Clear();
            Py_XDECREF(PyDataMem_SetHandler(usual));
            Py_DECREF(usual);
        }
    }
    if (made == count)
        return 0;
    while (made > 0)
        Py_DECREF(results[--made]);
    refuse(count, ndim, shape, count * each);
    return -1;
}

PyObject *s30_allocate(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    int wanted = (int)PyLong_AsLong(arguments[0]), integers = (int)PyLong_AsLong(arguments[1]);
    npy_intp shape[NPY_MAXDIMS];
    int ndim = PyArray_IntpFromSequence(arguments[2], shape, NPY_MAXDIMS);
    PyObject *results = ndim < 0 ? NULL : PyTuple_New(wanted), *arrays[MOST_OUTPUTS];
    if (results != NULL && s30_new_results(wanted, integers, ndim, shape, 0, arrays) < 0)
        Py_CLEAR(results);
    for (int k = 0; results != NULL && k < wanted; k++)
        PyTuple_SET_ITEM(results, k, arrays[k]);
    return results;
}
