/* Where the module s30_books enters the library, whichever compiler built the module. */
#include <string.h>

#include "call.h"

/* In s30_report.f90. */
void s30_report_book(const char *book, int book_length, const char *message, int message_length,
                     int ifail, int halting);

/* `mode` is IFAIL on entry. `invalid` is 0 for "raise", 1 for "nan", and otherwise -1. */
int s30_price_from_fortran(const char *book, const s30_array_view inputs[], int input_count,
                           const s30_array_view outputs[], int output_count, int invalid, int mode)
{
    s30_call call = {.gives_nan = invalid, .counts_from_1 = 1, .has_columns = 1};
    if (invalid < 0)
        s30_refuse(&call, S30_BAD_CALL, "invalid must be 'raise' or 'nan'");
    else
        s30_price_call(&call, book, inputs, input_count, outputs, output_count);
    if (call.code != S30_OK && mode <= 0)
        s30_report_book(book, (int)strlen(book), call.message, (int)strlen(call.message), call.code,
                        mode == 0);
    return call.code;
}
