/* Handing a book's columns to the core. */
#include "glue.h"
#include "s30_core.h"

/* The items of a plan: see Plan in pynag_s30/_books/plans.py. */
enum { MODEL, COST, GROUPED_BY, READERS, UNKNOWN_CODES, NAMES, BLANK_RESULTS, SLOTS, INTEGERS,
       STATUS_TYPE, RAISING, WARN, TABLE };

enum { MOST_COPIED = 1 << 15, WORTH_RELEASING_THE_GIL = 1000 }; /* rows; units of cost */

typedef struct {
    s30_request request;
    double scalars[MOST_INPUTS];
    PyArrayObject *columns[MOST_INPUTS];
    npy_intp rows; /* -1 while every input has been a scalar */
} book;

static int item(PyObject *plan, int k) { return (int)PyLong_AsLong(PyTuple_GET_ITEM(plan, k)); }

static const char *bytes(PyObject *plan, int k)
{
    return PyBytes_AS_STRING(PyTuple_GET_ITEM(plan, k));
}

static double code_as_real(int code) { return code == 0 ? NAN : code; }

/* Each of these three gives 0 if it leaves the input to Python, or on an error. */

static int use_column(book *b, int k, PyArrayObject *column)
{
    b->columns[k] = column;
    if (column == NULL || PyArray_NDIM(column) != 1)
        return 0;
    int is_codes = PyArray_TYPE(column) == NPY_INT8;
    npy_intp length = PyArray_DIM(column, 0);
    if (length == 1)
        b->scalars[k] = is_codes ? code_as_real(*(npy_int8 *)PyArray_DATA(column))
                                 : *(double *)PyArray_DATA(column);
    else
        b->request.inputs[k] =
            (s30_column){PyArray_DATA(column), is_codes ? CODES_BY_ROW : REALS_BY_ROW};
    if (b->rows == -1 || b->rows == 1)
        b->rows = length;
    return length == 1 || length == b->rows;
}

static int read_numbers(book *b, int k, PyObject *given)
{
    return s30_read_number(given, &b->scalars[k])
           || use_column(b, k, s30_plain_vector(given, MOST_COPIED));
}

static int read_choice(book *b, int k, PyObject *given, PyObject *reader, int unknown)
{
    if (PyUnicode_CheckExact(given)) {
        int code = s30_code_of(reader, given);
        b->scalars[k] = code_as_real(code);
        return code != S30_NO_CODE && code != unknown;
    }
    return (PyArray_CheckExact(given) || PyList_CheckExact(given))
           && use_column(b, k, s30_codes_of(reader, given))
           && !memchr(PyArray_DATA(b->columns[k]), unknown, (size_t)PyArray_DIM(b->columns[k], 0));
}

/* Gives -1 if the call was interrupted. Even a call that should be short is watched, because one
 * extreme option can take long. */
static int run_watched(const s30_request *request, s30_refusal *refused)
{
    int is_long = request->extent[0] * request->cost >= WORTH_RELEASING_THE_GIL;
    s30_watch watch = {.interrupted = s30_signal_raised}, *before = s30_start_watch(&watch);
    PyThreadState *state = is_long ? PyEval_SaveThread() : NULL;
    s30_run(request, refused);
    if (is_long)
        PyEval_RestoreThread(state);
    s30_use_watch(before);
    return watch.stopped ? -1 : 0;
}

/* The (row, rule) of a refusal, or NULL if there is none, or on an error. */
static PyObject *run(PyObject *plan, book *b, void *const outputs[])
{
    s30_request *request = &b->request;
    request->model = item(plan, MODEL);
    request->layout = AS_BOOK;
    request->cost = item(plan, COST);
    request->grouped_by = b->rows > 1 ? item(plan, GROUPED_BY) : 0;
    request->extent[0] = b->rows < 0 ? 1 : b->rows;
    request->extent[1] = request->stride[0] = 1;
    PyObject *table = PyTuple_GET_ITEM(plan, TABLE);
    if (table != Py_None) /* it follows the columns, which each have a reader or None */
        request->inputs[PyTuple_GET_SIZE(PyTuple_GET_ITEM(plan, READERS))] =
            (s30_column){PyArray_DATA((PyArrayObject *)table), WHOLE_TABLE};
    for (const char *slot = bytes(plan, SLOTS); *slot != '\0'; slot++) {
        request->outputs[*slot - 1] = *outputs++;
        request->greeks |= *slot > 1;
    }

    s30_refusal refused;
    if (run_watched(request, &refused) < 0)
        return NULL;
    if (refused.rule != 0 && PyTuple_GET_ITEM(plan, RAISING) == Py_True)
        return Py_BuildValue("LL", (long long)refused.row - 1, (long long)refused.rule - 1);
    if (refused.misses > 0)
        Py_XDECREF(
            PyObject_CallFunction(PyTuple_GET_ITEM(plan, WARN), "L", (long long)refused.misses));
    return NULL;
}

typedef union {
    double real;
    int status;
} number;

static PyObject *as_object(PyObject *plan, number value, int is_status)
{
    return is_status ? PyObject_CallFunction(PyTuple_GET_ITEM(plan, STATUS_TYPE), "i", value.status)
                     : PyFloat_FromDouble(value.real);
}

/* Scalar inputs give floats, and no array is made. */
static PyObject *run_into_new_results(PyObject *plan, book *b)
{
    PyObject *names = PyTuple_GET_ITEM(plan, NAMES), *blank = PyTuple_GET_ITEM(plan, BLANK_RESULTS);
    PyObject *arrays[MOST_OUTPUTS];
    int count = (int)PyTuple_GET_SIZE(names), integers = item(plan, INTEGERS);
    number numbers[MOST_OUTPUTS];
    void *outputs[MOST_OUTPUTS] = {NULL};
    if (b->rows >= 0 && s30_new_results(count, integers, 1, &b->rows, 0, arrays) < 0)
        return NULL;
    for (int k = 0; k < count; k++)
        outputs[k] = b->rows < 0 ? &numbers[k] : PyArray_DATA((PyArrayObject *)arrays[k]);

    PyObject *refusal = run(plan, b, outputs);
    PyObject *results = refusal != NULL || PyErr_Occurred() ? NULL : PyDict_Copy(blank);
    for (int k = 0; k < count; k++) {
        PyObject *name = PyTuple_GET_ITEM(names, k), *value = b->rows >= 0 ? arrays[k] : NULL;
        if (b->rows < 0 && results != NULL) /* Python must not be called with an exception set */
            value = as_object(plan, numbers[k], k == integers);
        if (results != NULL && (value == NULL || PyDict_SetItem(results, name, value) < 0))
            Py_CLEAR(results);
        Py_XDECREF(value);
    }
    return refusal != NULL ? refusal : results;
}

static PyObject *run_into(PyObject *plan, book *b, PyObject *arrays, PyObject *start)
{
    void *outputs[MOST_OUTPUTS];
    for (Py_ssize_t k = 0; k < PyTuple_GET_SIZE(arrays); k++) {
        PyArrayObject *array = (PyArrayObject *)PyTuple_GET_ITEM(arrays, k);
        outputs[k] = PyArray_BYTES(array) + PyLong_AsSsize_t(start) * PyArray_ITEMSIZE(array);
    }
    return run(plan, b, outputs);
}

PyObject *s30_run_book(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    PyObject *plan = arguments[0], *inputs = arguments[1], *result = NULL;
    int prepared = count > 2, plain = 1, k;
    book b = {.rows = -1};
    for (k = 0; plain && k < PyTuple_GET_SIZE(inputs); k++) {
        PyObject *given = PyTuple_GET_ITEM(inputs, k);
        PyObject *reader = PyTuple_GET_ITEM(PyTuple_GET_ITEM(plan, READERS), k);
        b.request.inputs[k] = (s30_column){&b.scalars[k], ONE_REAL};
        if (prepared)
            plain = use_column(&b, k, (PyArrayObject *)Py_NewRef(given));
        else if (reader == Py_None)
            plain = read_numbers(&b, k, given);
        else
            plain = read_choice(&b, k, given, reader, bytes(plan, UNKNOWN_CODES)[k]);
    }
    if (plain)
        result = prepared ? run_into(plan, &b, arguments[2], arguments[3])
                          : run_into_new_results(plan, &b);
    while (k > 0)
        Py_XDECREF(b.columns[--k]);
    return result != NULL || PyErr_Occurred() ? result : Py_NewRef(Py_None);
}
