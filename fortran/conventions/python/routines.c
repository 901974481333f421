/* Calling a NAG-shaped routine through its f2py wrapper. */
#include "glue.h"
#include "s30_core.h"

/* The items of a plan: see Caller in pynag_s30/_routines/calling.py. */
enum { WRAPPER, FORMS, SPELLINGS, OUTPUTS, INTEGERS, RANK, RESULT_TYPE, REFUSE_OUT };

static int item(PyObject *plan, int k) { return (int)PyLong_AsLong(PyTuple_GET_ITEM(plan, k)); }

/* A new reference to what f2py should get, or NULL if the argument is not plain. A digit is the
 * form of a vector, and says which of the lengths it must have. */
static PyObject *plain(char form, PyObject *given, PyObject *spellings, npy_intp lengths[])
{
    double number;
    if (form == 'c')
        return PyUnicode_CheckExact(given) ? Py_XNewRef(PyDict_GetItem(spellings, given)) : NULL;
    if (form == 'r')
        return s30_read_number(given, &number) ? Py_NewRef(given) : NULL;
    if (form == 'i')
        return PyLong_CheckExact(given) && s30_read_number(given, &number) && fabs(number) <= INT_MAX
                   ? Py_NewRef(given)
                   : NULL;

    PyArrayObject *vector;
    if (s30_read_number(given, &number)) {
        vector = (PyArrayObject *)PyArray_SimpleNew(1, &(npy_intp){1}, NPY_DOUBLE);
        if (vector != NULL)
            *(double *)PyArray_DATA(vector) = number;
    } else {
        vector = s30_plain_vector(given, INT_MAX);
    }
    npy_intp *length = &lengths[form - '0'];
    if (vector != NULL && *length < 0)
        *length = PyArray_DIM(vector, 0);
    if (vector != NULL && (*length != PyArray_DIM(vector, 0) || *length > INT_MAX))
        Py_CLEAR(vector);
    return (PyObject *)vector;
}

/* Gives new references in outputs[], or -1. */
static int find_outputs(PyObject *plan, PyObject *out, PyObject *originals,
                        const npy_intp shape[], PyObject *outputs[])
{
    int count = item(plan, OUTPUTS), rank = item(plan, RANK), total = count;
    /* An empty vector is Fortran's to refuse. */
    if (out == Py_None || shape[0] == 0 || shape[rank - 1] == 0)
        return s30_new_results(count, item(plan, INTEGERS), rank, shape, 1, outputs);

    if (count > 1 && !((PyTuple_Check(out) || PyList_Check(out)) && Py_SIZE(out) == count)) {
        PyErr_Format(PyExc_TypeError, "out must be an earlier result, or a tuple of %d arrays",
                     count);
        return -1;
    }
    for (int k = 0; k < count; k++)
        outputs[k] = count > 1 ? PySequence_Fast_GET_ITEM(out, k) : out;
    for (Py_ssize_t k = 0; k < PyTuple_GET_SIZE(originals); k++)
        outputs[total++] = PyTuple_GET_ITEM(originals, k);
    if (!s30_can_refill(outputs, count, total, rank, shape, PyTuple_GET_ITEM(plan, REFUSE_OUT)))
        return -1;
    for (int k = 0; k < count; k++)
        Py_INCREF(outputs[k]);
    return 0;
}

static PyObject *result_of(PyObject *plan, PyObject *out, PyObject *const outputs[])
{
    PyTypeObject *type = (PyTypeObject *)PyTuple_GET_ITEM(plan, RESULT_TYPE);
    int count = item(plan, OUTPUTS);
    if (count == 1 || PyObject_TypeCheck(out, type))
        return Py_NewRef(count == 1 ? outputs[0] : out);
    PyObject *result = type->tp_alloc(type, count);
    for (int k = 0; result != NULL && k < count; k++)
        PyTuple_SET_ITEM(result, k, Py_NewRef(outputs[k]));
    return result;
}

PyObject *s30_call_routine(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    PyObject *plan = arguments[0], *inputs = arguments[1], *out = arguments[2];
    PyObject *forms = PyTuple_GET_ITEM(plan, FORMS), *outputs[MOST_OUTPUTS + MOST_INPUTS];
    const char *form = PyBytes_AS_STRING(forms);
    npy_intp lengths[] = {-1, -1, -1};
    PyObject *passed = PyTuple_New(PyBytes_GET_SIZE(forms)), *result = NULL;
    if (passed == NULL)
        return NULL;

    for (Py_ssize_t at = 0, k = 0; form[at] != '\0'; at++) {
        if (form[at] == 'o')
            continue;
        PyObject *spellings = PyTuple_GET_ITEM(PyTuple_GET_ITEM(plan, SPELLINGS), k);
        PyObject *argument = plain(form[at], PyTuple_GET_ITEM(inputs, k++), spellings, lengths);
        if (argument == NULL) {
            Py_DECREF(passed);
            return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
        }
        PyTuple_SET_ITEM(passed, at, argument);
    }

    if (find_outputs(plan, out, arguments[3], lengths, outputs) == 0) {
        for (Py_ssize_t at = 0, k = 0; form[at] != '\0'; at++)
            if (form[at] == 'o')
                PyTuple_SET_ITEM(passed, at, outputs[k++]);
        s30_watch watch = {.interrupted = s30_signal_raised}, *before = s30_start_watch(&watch);
        PyObject *nothing = PyObject_Call(PyTuple_GET_ITEM(plan, WRAPPER), passed, NULL);
        s30_use_watch(before);
        result = s30_raise_any_report() < 0 ? NULL : result_of(plan, out, outputs);
        Py_XDECREF(nothing);
    }
    Py_DECREF(passed);
    return result;
}
