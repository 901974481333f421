/* Whether out= can be refilled in place. */
#include "glue.h"
#include "s30_core.h"

typedef struct {
    npy_uintp start, end;
} span;

/* The bytes that an array lies within. Any other object meets nothing. */
static span span_of(PyObject *given)
{
    if (!PyArray_Check(given))
        return (span){0, 0};
    PyArrayObject *array = (PyArrayObject *)given;
    npy_uintp data = (npy_uintp)PyArray_DATA(array);
    span bytes = {data, data + (npy_uintp)PyArray_ITEMSIZE(array)};
    for (int axis = 0; axis < PyArray_NDIM(array); axis++) {
        npy_intp reach = (PyArray_DIM(array, axis) - 1) * PyArray_STRIDE(array, axis);
        *(reach < 0 ? &bytes.start : &bytes.end) += (npy_uintp)reach;
    }
    return bytes;
}

static const char *flaw_of(PyObject *given, int ndim, const npy_intp shape[])
{
    if (!PyArray_Check(given)
        || (!PyArray_CheckExact(given) && PyObject_HasAttrString(given, "mask")))
        return "type";
    PyArrayObject *array = (PyArrayObject *)given;
    if (PyArray_NDIM(array) != ndim || !PyArray_CompareLists(PyArray_DIMS(array), shape, ndim))
        return "shape";
    if (PyArray_TYPE(array) != NPY_DOUBLE || !PyArray_ISNOTSWAPPED(array))
        return "dtype";
    if (!PyArray_ISWRITEABLE(array))
        return "read-only";
    if (!PyArray_IS_F_CONTIGUOUS(array) || !PyArray_ISALIGNED(array))
        return "layout";
    return NULL;
}

int s30_can_refill(PyObject *const objects[], int count, int total, int ndim,
                   const npy_intp shape[], PyObject *refuse)
{
    span spans[MOST_OUTPUTS + MOST_INPUTS];
    for (int i = 0; i < total; i++)
        spans[i] = span_of(objects[i]);
    for (int i = 0; i < count; i++) {
        const char *flaw = flaw_of(objects[i], ndim, shape);
        int j = i;
        while (flaw == NULL && ++j < total)
            if (spans[i].start < spans[j].end && spans[j].start < spans[i].end)
                flaw = "overlap";
        if (flaw != NULL) {
            Py_XDECREF(PyObject_CallFunction(refuse, "sOiiN", flaw, objects[i], i, j,
                                             PyArray_IntTupleFromIntp(ndim, shape)));
            return 0;
        }
    }
    return 1;
}
