/* Reading a column of spellings, such as "call" and "put", as codes. */
#include "glue.h"

int s30_code_of(PyObject *reader, PyObject *spelling)
{
    PyObject *usual = PyTuple_GET_ITEM(reader, 0), *code = NULL;
    if (PyUnicode_CheckExact(spelling))
        code = Py_XNewRef(PyDict_GetItem(usual, spelling));
    if (code == NULL)
        code = PyObject_CallOneArg(PyTuple_GET_ITEM(reader, 1), spelling);
    int number = code == NULL ? S30_NO_CODE : (int)PyLong_AsLong(code);
    Py_XDECREF(code);
    return number;
}

enum { SLOT_BITS = 6 };

/* Elements with the same bytes are the same value, whatever their type. So each is looked up once,
 * and remembered under a hash of its bytes. It is inlined for each usual size. */
static inline __attribute__((always_inline)) int encode(PyObject *reader,
                                                        PyArrayObject *array, size_t size,
                                                        npy_int8 codes[])
{
    const char *seen[1 << SLOT_BITS] = {NULL}, *item = PyArray_DATA(array);
    npy_int8 known[1 << SLOT_BITS];
    for (npy_intp i = 0, count = PyArray_SIZE(array); i < count; i++, item += size) {
        uint64_t hash = 0;
        for (size_t at = 0; at < size; at += sizeof hash) {
            uint64_t word = 0;
            memcpy(&word, item + at, size - at < sizeof word ? size - at : sizeof word);
            hash = (hash + word) * 0x9E3779B97F4A7C15u;
        }
        size_t slot = hash >> (64 - SLOT_BITS);
        if (__builtin_expect(seen[slot] == NULL || memcmp(seen[slot], item, size) != 0, 0)) {
            PyObject *spelling = PyArray_GETITEM(array, item);
            known[slot] = spelling == NULL ? S30_NO_CODE : (npy_int8)s30_code_of(reader, spelling);
            seen[slot] = item;
            Py_XDECREF(spelling);
            if (known[slot] == S30_NO_CODE)
                return -1;
        }
        codes[i] = known[slot];
    }
    return 0;
}

PyArrayObject *s30_codes_of(PyObject *reader, PyObject *spellings)
{
    PyArrayObject *array = PyArray_Check(spellings)
                               ? PyArray_GETCONTIGUOUS((PyArrayObject *)spellings)
                               : (PyArrayObject *)PyArray_FROM_OT(spellings, NPY_OBJECT);
    if (array == NULL)
        return NULL;
    PyObject *codes = PyArray_SimpleNew(PyArray_NDIM(array), PyArray_DIMS(array), NPY_INT8);
    if (codes != NULL) {
        npy_int8 *data = PyArray_DATA((PyArrayObject *)codes);
        size_t size = (size_t)PyArray_ITEMSIZE(array);
        if ((size == 4    ? encode(reader, array, 4, data)
             : size == 8  ? encode(reader, array, 8, data)
             : size == 16 ? encode(reader, array, 16, data)
                          : encode(reader, array, size, data)) < 0)
            Py_CLEAR(codes);
    }
    Py_DECREF(array);
    return (PyArrayObject *)codes;
}

PyObject *s30_encode(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    return (PyObject *)s30_codes_of(arguments[0], arguments[1]);
}
