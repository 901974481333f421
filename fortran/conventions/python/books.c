/* Handing a book's columns to the call that every language makes, which is in books/call.h. */
#include "glue.h"
#include "call.h"
#include "dividend_rules.h"

/* The items of a plan: see Plan in pynag_s30/_books/plans.py. */
enum { BOOK, PLACES, READERS, TABLES, NAMES, BLANK_RESULTS, SLOTS, STATUS, STATUS_TYPE, RAISING,
       WARN, SMILE_TABLE };

enum { MOST_COPIED = 1 << 15, WORTH_RELEASING_THE_GIL = 1000 }; /* rows; units of cost */

typedef union {
    double real;
    int status;
    int8_t code;
} number;

typedef struct {
    PyObject *plan;
    s30_call call;
    s30_array_view inputs[MOST_ARGUMENTS], outputs[MOST_OUTPUTS];
    number scalars[MOST_ARGUMENTS];
    PyArrayObject *held[MOST_ARGUMENTS]; /* until the call ends */
    int held_count;
    npy_intp rows; /* -1 while every input has been a scalar */
} book;

static PyObject *item(const book *b, int k) { return PyTuple_GET_ITEM(b->plan, k); }

static int as_int(PyObject *whole) { return (int)PyLong_AsLong(whole); }

/* It has no name, since Python words the refusal of a row for itself. */
static s30_array_view *set_view(s30_array_view *view, void *address, npy_intp length, npy_intp size,
                                int form)
{
    view->address = address;
    view->length = length;
    view->size = view->stride = size;
    view->columns = 1;
    view->column_stride = 0;
    view->form = form;
    view->name[0] = '\0';
    return view;
}

static void use_input(book *b, int place, void *address, npy_intp length, npy_intp size, int form)
{
    b->call.inputs[place] = set_view(&b->inputs[place], address, length, size, form);
}

static void start(book *b, PyObject *plan)
{
    b->plan = plan;
    b->call = (s30_call){.gives_nan = item(b, RAISING) != Py_True, .may_spoil_outputs = 1};
    b->call.book = &s30_book_descriptions[as_int(item(b, BOOK))];
    if (item(b, SMILE_TABLE) != Py_None)
        b->call.smile = PyArray_DATA((PyArrayObject *)item(b, SMILE_TABLE));
    b->held_count = 0;
    b->rows = -1;

    PyObject *place, *table;
    for (Py_ssize_t next = 0; PyDict_Next(item(b, TABLES), &next, &place, &table);) {
        PyArrayObject *rows = (PyArrayObject *)table;
        int k = as_int(place), form = PyArray_NDIM(rows) == 1 ? REALS : ORDERED_DIVIDENDS;
        use_input(b, k, PyArray_DATA(rows), PyArray_DIM(rows, 0), sizeof(double), form);
        snprintf(b->inputs[k].name, NAME_SIZE, "%s", b->call.book->arguments[k]);
    }
}

static PyObject *finish(book *b, PyObject *result)
{
    while (b->held_count > 0)
        Py_XDECREF(b->held[--b->held_count]);
    return result != NULL || PyErr_Occurred() ? result : Py_NewRef(Py_None);
}

/* Each of these three gives 0 if it leaves the input to Python, or on an error. */

static int use_column(book *b, int place, PyArrayObject *column)
{
    b->held[b->held_count++] = column;
    if (column == NULL || PyArray_NDIM(column) != 1)
        return 0;
    npy_intp length = PyArray_DIM(column, 0);
    int form = PyArray_TYPE(column) == NPY_INT8 ? CODES : REALS;
    use_input(b, place, PyArray_DATA(column), length, PyArray_ITEMSIZE(column), form);
    if (b->rows == -1 || b->rows == 1)
        b->rows = length;
    return length == 1 || length == b->rows;
}

static int read_choice(book *b, int place, PyObject *given, PyObject *reader)
{
    int unknown = as_int(PyTuple_GET_ITEM(reader, 2));
    if (PyUnicode_CheckExact(given)) {
        int code = s30_code_of(reader, given);
        b->scalars[place].code = (int8_t)code;
        use_input(b, place, &b->scalars[place], 1, 1, CODES);
        return code != S30_NO_CODE && code != unknown;
    }
    return (PyArray_CheckExact(given) || PyList_CheckExact(given))
           && use_column(b, place, s30_codes_of(reader, given))
           && !memchr(b->inputs[place].address, unknown, (size_t)b->inputs[place].length);
}

static int read_input(book *b, int place, PyObject *given)
{
    PyObject *reader = PyTuple_GET_ITEM(item(b, READERS), place);
    if (b->call.inputs[place] != NULL)
        return 0;
    if (reader != Py_None)
        return read_choice(b, place, given, reader);
    if (!s30_read_number(given, &b->scalars[place].real))
        return use_column(b, place, s30_plain_vector(given, MOST_COPIED));
    use_input(b, place, &b->scalars[place], 1, sizeof(double), REALS);
    return 1;
}

static PyObject *raise_refusal(const s30_call *call)
{
    PyObject *type = call->code == S30_NO_MEMORY ? PyExc_MemoryError : PyExc_ValueError;
    PyErr_SetString(call->code == S30_BAD_CALL ? PyExc_TypeError : type, call->message);
    return NULL;
}

/* Whether the call's model has every output of the plan. It raises if there is no model. */
static int can_run(book *b)
{
    if (!s30_choose_model(&b->call)) {
        raise_refusal(&b->call);
        return 0;
    }
    const char *slot = PyBytes_AS_STRING(item(b, SLOTS));
    while (*slot != '\0' && b->call.model->outputs[*slot - 1] != NULL)
        slot++;
    return *slot == '\0';
}

/* Gives 0 if the call was interrupted. Even a call that should be short is watched, because one
 * extreme option can take long. */
static int run_watched(book *b)
{
    int is_long = b->call.rows * b->call.model->costs[1] >= WORTH_RELEASING_THE_GIL
                  || PyDict_GET_SIZE(item(b, TABLES)) > 0;
    s30_watch watch = {.interrupted = s30_signal_raised}, *before = s30_start_watch(&watch);
    PyThreadState *state = is_long ? PyEval_SaveThread() : NULL;
    s30_run_call(&b->call);
    if (is_long)
        PyEval_RestoreThread(state);
    s30_use_watch(before);
    return !watch.stopped;
}

/* The (row, rule) of a refusal, or NULL if there is none, or on an error. */
static PyObject *run(book *b, void *const outputs[])
{
    s30_call *call = &b->call;
    call->rows = b->rows < 0 ? 1 : b->rows;
    npy_intp entries = call->rows * s30_rungs_of(call);
    const char *slots = PyBytes_AS_STRING(item(b, SLOTS));
    for (int k = 0, status = as_int(item(b, STATUS)); slots[k] != '\0'; k++) {
        npy_intp size = k == status ? sizeof(int) : sizeof(double);
        call->outputs[slots[k] - 1] = set_view(&b->outputs[k], outputs[k], entries, size,
                                               k == status ? INTEGERS : REALS);
    }

    if (!run_watched(b) || call->code == S30_OK)
        return NULL;
    s30_refusal refused = call->refused;
    if (call->code == S30_BAD_VALUE && refused.rule > 0)
        return Py_BuildValue("LL", (long long)refused.row - 1, (long long)refused.rule - 1);
    if (call->code != S30_MISSED_TOLERANCE)
        return raise_refusal(call);
    Py_XDECREF(PyObject_CallFunction(item(b, WARN), "L", (long long)refused.misses));
    return NULL;
}

static PyObject *as_object(const book *b, number value, int is_status)
{
    return is_status ? PyObject_CallFunction(item(b, STATUS_TYPE), "i", value.status)
                     : PyFloat_FromDouble(value.real);
}

/* Scalar inputs give floats, and no array is made. */
static PyObject *run_into_new_results(book *b)
{
    PyObject *names = item(b, NAMES), *arrays[MOST_OUTPUTS];
    int count = (int)PyTuple_GET_SIZE(names), status = as_int(item(b, STATUS));
    number numbers[MOST_OUTPUTS];
    void *outputs[MOST_OUTPUTS] = {NULL};
    if (b->rows >= 0 && s30_new_results(count, status, 1, &b->rows, 0, arrays) < 0)
        return NULL;
    for (int k = 0; k < count; k++)
        outputs[k] = b->rows < 0 ? &numbers[k] : PyArray_DATA((PyArrayObject *)arrays[k]);

    PyObject *refusal = run(b, outputs), *blank = item(b, BLANK_RESULTS);
    PyObject *results = refusal != NULL || PyErr_Occurred() ? NULL : PyDict_Copy(blank);
    for (int k = 0; k < count; k++) {
        PyObject *name = PyTuple_GET_ITEM(names, k), *value = b->rows >= 0 ? arrays[k] : NULL;
        if (b->rows < 0 && results != NULL) /* Python must not be called with an exception set */
            value = as_object(b, numbers[k], k == status);
        if (results != NULL && (value == NULL || PyDict_SetItem(results, name, value) < 0))
            Py_CLEAR(results);
        Py_XDECREF(value);
    }
    return refusal != NULL ? refusal : results;
}

PyObject *s30_run_book(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    book b;
    start(&b, arguments[0]);
    /* Only `kind` may go by position. If a book has it, it is the first input, and a choice. */
    Py_ssize_t positional = PyTuple_GET_SIZE(arguments[1]);
    int has_kind = PyTuple_GET_ITEM(item(&b, READERS), 0) != Py_None;
    int is_plain = positional <= has_kind;
    if (is_plain && positional == 1)
        is_plain = read_input(&b, 0, PyTuple_GET_ITEM(arguments[1], 0));

    PyObject *name, *given;
    for (Py_ssize_t next = 0; is_plain && PyDict_Next(arguments[2], &next, &name, &given);) {
        PyObject *place = PyDict_GetItemWithError(item(&b, PLACES), name);
        is_plain = place != NULL && (place == Py_None || read_input(&b, as_int(place), given));
    }
    return finish(&b, is_plain && can_run(&b) ? run_into_new_results(&b) : NULL);
}

PyObject *s30_run_rows(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    book b;
    start(&b, arguments[0]);
    PyObject *name, *column, *arrays = arguments[2];
    for (Py_ssize_t next = 0; PyDict_Next(arguments[1], &next, &name, &column);)
        use_column(&b, as_int(PyDict_GetItem(item(&b, PLACES), name)),
                   (PyArrayObject *)Py_NewRef(column));

    void *outputs[MOST_OUTPUTS];
    Py_ssize_t first = PyLong_AsSsize_t(arguments[3]);
    for (Py_ssize_t k = 0; k < PyTuple_GET_SIZE(arrays); k++) {
        PyArrayObject *array = (PyArrayObject *)PyTuple_GET_ITEM(arrays, k);
        outputs[k] = PyArray_BYTES(array) + first * PyArray_ITEMSIZE(array);
    }
    return finish(&b, can_run(&b) ? run(&b, outputs) : NULL);
}

PyObject *s30_number_of_book(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    s30_call call = {0};
    if (!s30_find_book(&call, PyUnicode_AsUTF8(arguments[0])))
        return raise_refusal(&call);
    return PyLong_FromSsize_t(call.book - s30_book_descriptions);
}

PyObject *s30_order_dividend_rows(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    PyArrayObject *rows = (PyArrayObject *)arguments[0];
    s30_dividend_report found = s30_order_dividends(PyArray_DATA(rows), PyArray_DIM(rows, 0));
    return Py_BuildValue("iLLid", found.flaw, (long long)found.row,
                         (long long)found.most_of_a_stock, S30_MOST_DIVIDENDS, found.wait);
}
