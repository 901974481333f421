/* Whether out= can be refilled in place. */
#include "glue.h"

/* Whether the bytes that two arrays span meet. */
static int spans_meet(PyArrayObject *first, PyArrayObject *second)
{
    PyArrayObject *arrays[] = {first, second};
    npy_uintp start[2], end[2];
    for (int i = 0; i < 2; i++) {
        start[i] = (npy_uintp)PyArray_DATA(arrays[i]);
        end[i] = start[i] + (npy_uintp)PyArray_ITEMSIZE(arrays[i]);
        for (int axis = 0; axis < PyArray_NDIM(arrays[i]); axis++) {
            npy_intp reach = (PyArray_DIM(arrays[i], axis) - 1) * PyArray_STRIDE(arrays[i], axis);
            *(reach < 0 ? &start[i] : &end[i]) += (npy_uintp)reach;
        }
    }
    return start[0] < end[1] && start[1] < end[0];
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
    for (int i = 0; i < count; i++) {
        const char *flaw = flaw_of(objects[i], ndim, shape);
        int j = i;
        while (flaw == NULL && ++j < total)
            if (PyArray_Check(objects[j])
                && spans_meet((PyArrayObject *)objects[i], (PyArrayObject *)objects[j]))
                flaw = "overlap";
        if (flaw != NULL) {
            Py_XDECREF(PyObject_CallFunction(refuse, "sOiiN", flaw, objects[i], i, j,
                                             PyArray_IntTupleFromIntp(ndim, shape)));
            return 0;
        }
    }
    return 1;
}
