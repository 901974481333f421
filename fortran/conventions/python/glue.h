/* The hand-written part of pynag_s30._core: the steps that would cost more in Python than the
 * pricing does. pynag_s30/_core.pyi says what each function takes and gives. The package alone calls
 * them, and what it passes besides the caller's own values is trusted. */
#define NO_IMPORT_ARRAY
#include "fortranobject.h"
#include "interrupts.h"
#include "methods.h"

/* Fills results[] with new arrays, in Fortran's order or C's. The one at index `integers`, if any,
 * holds C ints. On an error it gives -1, and keeps none. */
int s30_new_results(int count, int integers, int ndim, const npy_intp shape[], int fortran,
                    PyObject *results[]);

/* NumPy's allocator for large results, as a borrowed reference. */
PyObject *s30_recycler(void);

/* A watch's test: whether a signal handler has raised an exception, which is then left set. */
int s30_signal_raised(s30_watch *watch);

/* Raises, or warns of, what the routine that has just returned reported. It gives -1 if an exception
 * is then set, for that or any other reason. */
int s30_raise_any_report(void);

/* Whether this is a float, or an int that fits in one. */
int s30_read_number(PyObject *given, double *number);

/* A new reference to a contiguous float64 vector, if `given` is one already, or a list or tuple of
 * plain numbers, or a numeric vector of at most `most_copied` elements. Otherwise NULL, with no
 * error set. */
PyArrayObject *s30_plain_vector(PyObject *given, npy_intp most_copied);

/* The code of one spelling. `reader` holds a dict of usual ones, a function for any other, and
 * the code of an unknown one. On an error it gives S30_NO_CODE. */
enum { S30_NO_CODE = -128 };
int s30_code_of(PyObject *reader, PyObject *spelling);

/* A new int8 array of the codes of an array or list, or NULL on an error. */
PyArrayObject *s30_codes_of(PyObject *reader, PyObject *spellings);

/* Whether out= can be refilled, where `objects` is `count` outputs and then the inputs. If not, it
 * calls refuse(flaw, output, its position, the position of what it overlaps, shape), which
 * raises. */
int s30_can_refill(PyObject *const objects[], int count, int total, int ndim,
                   const npy_intp shape[], PyObject *refuse);
