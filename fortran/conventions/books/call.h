/* One call of a book from any language, on its way to the core. */
#ifndef S30_CALL_H
#define S30_CALL_H

#include <math.h>
#include <stddef.h>

#include "descriptions.h"
#include "s30_books.h"
#include "s30_core.h"

/* The last two come from Python, which reads words and checks dividends itself, to word its own
 * messages. CODES are a choice's, in 8 bits. ORDERED_DIVIDENDS have passed dividend_rules.h. */
enum { REALS, INTEGERS, WORDS, CODES, ORDERED_DIVIDENDS };
enum { NAME_SIZE = 32, MESSAGE_SIZE = 512 };

/* A caller's array. s30_books.f90 has the same type. */
typedef struct {
    void *address;
    int64_t length;
    int64_t size, stride; /* of an element, in bytes; a Fortran section may have any stride */
    int64_t columns, column_stride; /* 1 and 0, but for the outputs of a Fortran ladder */
    int form;
    char name[NAME_SIZE];
} s30_array_view;

typedef struct {
    /* The caller's language sets these five, and leaves the rest zero. */
    int gives_nan, counts_from_1;
    int has_columns;       /* a ladder's outputs have one for each shift, and are not flat */
    int may_spoil_outputs; /* if it is refused, which saves a pass over the rows */
    const double *smile;   /* from a Python surface, as s30_local_variance.f90 reads it; or null */

    const s30_book_description *book;
    const s30_model_description *model;
    const s30_array_view *inputs[MOST_ARGUMENTS], *outputs[MOST_OUTPUTS]; /* null if omitted */
    int64_t rows;

    s30_request request;
    double scalars[MOST_INPUTS];
    int dates; /* the most that a row finds in the tables, for the cost of the call */

    const s30_array_view *stocks; /* each row's, or null */
    double *dividend_offsets;     /* what the core gets in their place */

    struct s30_block *blocks; /* of memory, which are freed when the call ends */
    s30_refusal refused;      /* the core's, if it got so far */
    int code;
    char message[MESSAGE_SIZE];
} s30_call;

/* Takes its arrays by name. It sets the call's code, and its message unless that is S30_OK. */
void s30_price_call(s30_call *call, const char *book, const s30_array_view inputs[],
                    int input_count, const s30_array_view outputs[], int output_count);

/* Its steps, for a caller that puts the arrays in their places and counts the rows for itself. The
 * first two give 0 if they have refused the call. The model follows from the inputs. */
int s30_find_book(s30_call *call, const char *name);
int s30_choose_model(s30_call *call);
void s30_run_call(s30_call *call);

/* Each of these fills one input of the request, and gives 0 if it has refused the call. */
int s30_read_numbers(s30_call *call, int input, const s30_array_view *given);
int s30_read_counts(s30_call *call, int input, const s30_array_view *given);
int s30_read_choices(s30_call *call, int input, const s30_array_view *given);
int s30_read_stocks(s30_call *call, int input, const s30_array_view *given);
int s30_read_dividends(s30_call *call, int input);
int s30_read_curves(s30_call *call, int input);
int s30_read_times(s30_call *call, int input, const s30_array_view *given, const char *need);

int s30_read_shifts(s30_call *call);

/* These set the code and the message, and give 0. */
int s30_refuse(s30_call *call, int code, const char *format, ...);
int s30_refuse_element(s30_call *call, const s30_array_view *given, int64_t i, const char *need);

/* Memory that lasts until s30_free_blocks. It gives null if it has refused the call. */
void *s30_allocate_block(s30_call *call, int64_t count, size_t size);
void s30_free_blocks(s30_call *call);

/* Whether each element follows the one before with no gap. */
static inline int s30_is_dense(const s30_array_view *given)
{
    return (given->length < 2 || given->stride == given->size)
           && (given->columns < 2 || given->column_stride == given->length * given->size);
}

/* Null unless the call is a ladder. */
static inline const s30_array_view *s30_shifts_of(const s30_call *call)
{
    return call->book->spot_shifts == NO_ARGUMENT ? NULL : call->inputs[call->book->spot_shifts];
}

static inline int64_t s30_rungs_of(const s30_call *call)
{
    return s30_shifts_of(call) == NULL ? 1 : s30_shifts_of(call)->length;
}

/* Element i, from 0. Fortran's -huge(0) stands for a missing integer, and gives NaN. */
static inline double s30_number_at(const s30_array_view *given, int64_t i)
{
    const void *element = (const char *)given->address + i * given->stride;
    if (given->form == REALS)
        return *(const double *)element;
    if (given->form == CODES)
        return *(const int8_t *)element;
    int is_short = given->size == sizeof(int32_t);
    int64_t whole = is_short ? *(const int32_t *)element : *(const int64_t *)element;
    return whole == (is_short ? -INT32_MAX : -INT64_MAX) ? NAN : (double)whole;
}

#endif
