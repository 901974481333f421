/* The rules for cash dividends and fixing times, which Python shares with the other languages. */
#include "glue.h"
#include "dividend_rules.h"
#include "fixing_rules.h"

PyObject *s30_order_dividend_rows(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    PyArrayObject *rows = (PyArrayObject *)arguments[0];
    s30_dividend_report found = s30_order_dividends(PyArray_DATA(rows), PyArray_DIM(rows, 0));
    return Py_BuildValue("iLLid", found.flaw, (long long)found.row,
                         (long long)found.most_of_a_stock, S30_MOST_DIVIDENDS, found.wait);
}

PyObject *s30_order_fixing_times(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    PyArrayObject *times = (PyArrayObject *)arguments[0];
    int64_t row = s30_order_fixings(PyArray_DATA(times), PyArray_DIM(times, 0));
    return Py_BuildValue("Li", (long long)row, S30_MOST_FIXINGS);
}
