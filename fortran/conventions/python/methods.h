/* The functions that _core.pyf.in adds to the f2py module. */
#include <Python.h>

typedef PyObject *s30_method(PyObject *module, PyObject *const arguments[], Py_ssize_t count);

s30_method s30_allocate, s30_call_routine, s30_encode, s30_encode_arrow, s30_find_main_thread,
    s30_number_of_book, s30_order_dividend_rows, s30_run_book, s30_run_rows;
