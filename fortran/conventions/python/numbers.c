/* Reading the numbers that need no thought. pynag_s30/_numbers.py converts or refuses the rest. */
#include "glue.h"

int s30_read_number(PyObject *given, double *number)
{
    if (PyFloat_Check(given)) {
        *number = PyFloat_AS_DOUBLE(given);
        return 1;
    }
    if (!PyLong_CheckExact(given))
        return 0;
    *number = PyLong_AsDouble(given);
    if (*number != -1 || PyErr_Occurred() == NULL)
        return 1;
    PyErr_Clear();
    return 0;
}

static PyObject *from_numbers(PyObject *const items[], npy_intp length)
{
    PyObject *vector = PyArray_SimpleNew(1, &length, NPY_DOUBLE);
    for (npy_intp i = 0; vector != NULL && i < length; i++)
        if (!s30_read_number(items[i], (double *)PyArray_DATA((PyArrayObject *)vector) + i))
            Py_CLEAR(vector);
    return vector;
}

PyArrayObject *s30_plain_vector(PyObject *given, npy_intp most_copied)
{
    PyArrayObject *array = (PyArrayObject *)given;
    PyObject *vector = NULL;
    if (PyList_CheckExact(given) || PyTuple_CheckExact(given)) {
        vector = from_numbers(PySequence_Fast_ITEMS(given), PySequence_Fast_GET_SIZE(given));
    } else if (PyArray_CheckExact(given) && PyArray_NDIM(array) == 1) {
        if (PyArray_TYPE(array) == NPY_DOUBLE && PyArray_ISCARRAY_RO(array))
            vector = Py_NewRef(given);
        else if ((PyArray_ISINTEGER(array) || PyArray_ISFLOAT(array))
                 && PyArray_DIM(array, 0) <= most_copied)
            vector = PyArray_FROM_OTF(given, NPY_DOUBLE, NPY_ARRAY_IN_ARRAY | NPY_ARRAY_FORCECAST);
    }
    if (vector == NULL)
        PyErr_Clear();
    return (PyArrayObject *)vector;
}
