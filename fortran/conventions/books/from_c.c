/* The public function of s30_books.h. */
#include <stdio.h>
#include <string.h>

#include "call.h"
#include "system.h"

enum { KNOWN_OPTIONS = S30_INVALID_NAN | S30_COUNT_FROM_1 | S30_PRINT | S30_HALT };

/* Gives the number of arrays that it has read. `noun` says which they are. */
static int read_arrays(s30_call *call, const char *noun, const char *names,
                       const double *const arrays[], const int64_t lengths[],
                       s30_array_view views[MOST_ARGUMENTS])
{
    static const char separators[] = " ,";
    if (names == NULL || (*names != '\0' && (arrays == NULL || lengths == NULL)))
        return s30_refuse(call, S30_BAD_CALL,
                          "the list of the %s, or of their names or lengths, is a null pointer",
                          noun);
    int count = 0;
    for (; *(names += strspn(names, separators)) != '\0'; count++) {
        if (count == MOST_ARGUMENTS)
            return s30_refuse(call, S30_BAD_CALL, "there are more %s than any book has", noun);
        size_t length = strcspn(names, separators);
        views[count] = (s30_array_view){(void *)arrays[count], lengths[count], sizeof(double),
                                        sizeof(double), 1, 0, REALS, ""};
        memcpy(views[count].name, names, length < NAME_SIZE ? length : NAME_SIZE - 1);
        names += length;
    }
    return count;
}

int s30_book(const char *book, const char *input_names, const double *const inputs[],
             const int64_t input_lengths[], const char *output_names, double *const outputs[],
             const int64_t output_lengths[], int options, char *message, int64_t message_size)
{
    s30_call call = {.gives_nan = (options & S30_INVALID_NAN) != 0,
                     .counts_from_1 = (options & S30_COUNT_FROM_1) != 0};
    s30_array_view in[MOST_ARGUMENTS], out[MOST_ARGUMENTS];
    int input_count = read_arrays(&call, "inputs", input_names, inputs, input_lengths, in);
    int output_count = read_arrays(&call, "outputs", output_names, (const double *const *)outputs,
                                   output_lengths, out);
    if (book == NULL) {
        book = "s30_book";
        s30_refuse(&call, S30_BAD_CALL, "the book's name is a null pointer");
    } else if ((options & ~KNOWN_OPTIONS) != 0) {
        s30_refuse(&call, S30_BAD_CALL, "options = %d, which is no sum of known ones", options);
        options = 0;
    } else if (call.code == S30_OK) {
        s30_price_call(&call, book, in, input_count, out, output_count);
    }

    if (message != NULL && message_size > 0) {
        message[0] = '\0';
        if (call.code != S30_OK)
            snprintf(message, (size_t)message_size, "%s: %s", book, call.message);
    }
    if (call.code != S30_OK && (options & (S30_PRINT | S30_HALT)) != 0)
        fprintf(stderr, "%s: %s\n", book, call.message);
    if (call.code != S30_OK && (options & S30_HALT) != 0)
        s30_halt();
    return call.code;
}
