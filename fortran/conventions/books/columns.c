/* Turns the caller's array into a column of the core's request. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "call.h"

int s30_read_numbers(s30_call *call, int input, const s30_array_view *given)
{
    if (given->length == 1) {
        call->scalars[input] = s30_number_at(given, 0);
        return 1;
    }
    double *reals = given->address;
    if (given->form != REALS || !s30_is_dense(given)) {
        if ((reals = s30_allocate_block(call, given->length, sizeof *reals)) == NULL)
            return 0;
        for (int64_t i = 0; i < given->length; i++)
            reals[i] = s30_number_at(given, i);
    }
    call->request.inputs[input] = (s30_column){reals, REALS_BY_ROW};
    return 1;
}

/* The engines' tests are quickest on finite numbers. Fortran's huge(0) stands for infinity. */
int s30_read_counts(s30_call *call, int input, const s30_array_view *given)
{
    double *counts = s30_allocate_block(call, given->length, sizeof *counts);
    double huge = given->size == sizeof(int32_t) ? INT32_MAX : (double)INT64_MAX;
    for (int64_t i = 0; counts != NULL && i < given->length; i++) {
        counts[i] = s30_number_at(given, i);
        if (counts[i] == (given->form == INTEGERS ? huge : INFINITY))
            counts[i] = DBL_MAX;
    }
    call->request.inputs[input] =
        (s30_column){counts, given->length == 1 ? ONE_REAL : REALS_BY_ROW};
    return counts != NULL;
}

/* In any case, and with any blanks around it. Not tolower(), which follows the locale. */
static int code_of_word(const s30_choices *choices, const char *word, int64_t length)
{
    for (; length > 0 && word[0] == ' '; length--)
        word++;
    while (length > 0 && word[length - 1] == ' ')
        length--;
    char lower[NAME_SIZE] = "";
    for (int i = 0; length < NAME_SIZE && i < length; i++)
        lower[i] = word[i] >= 'A' && word[i] <= 'Z' ? word[i] - 'A' + 'a' : word[i];

    for (const s30_word *each = choices->words; each->word != NULL; each++)
        if (strcmp(lower, each->word) == 0)
            return each->code;
    return choices->unknown;
}

/* A column repeats a few words, so the last that began with each letter is remembered. */
static void encode_words(const s30_choices *choices, const s30_array_view *given, int8_t codes[])
{
    enum { SLOTS = 64 };
    const char *words[SLOTS] = {NULL};
    int8_t known[SLOTS];
    for (int64_t i = 0, size = given->size, length = given->length; i < length; i++) {
        const char *word = (const char *)given->address + i * given->stride;
        int slot = (unsigned char)word[0] % SLOTS, is_same = words[slot] != NULL;
        for (int64_t k = 0; is_same && k < size; k++)
            is_same = word[k] == words[slot][k];
        if (!is_same) {
            words[slot] = word;
            known[slot] = (int8_t)code_of_word(choices, word, size);
        }
        codes[i] = known[slot];
    }
}

/* The codes run from -1 or 1 to just below `unknown`. The core takes 0 as a missing value. */
static void encode_numbers(const s30_choices *choices, const s30_array_view *given, int8_t codes[])
{
    int lowest = 1, unknown = choices->unknown;
    for (const s30_word *each = choices->words; each->word != NULL; each++)
        lowest = each->code < lowest ? each->code : lowest;
    const double *numbers = given->address;
    for (int64_t i = 0, length = given->length; i < length; i++) {
        codes[i] = (int8_t)(isnan(numbers[i]) ? 0 : unknown);
        for (int code = lowest; code < unknown; code++)
            codes[i] = code != 0 && numbers[i] == code ? (int8_t)code : codes[i];
    }
}

int s30_read_choices(s30_call *call, int input, const s30_array_view *given)
{
    int8_t *codes = given->address;
    if (given->form != CODES) {
        if ((codes = s30_allocate_block(call, given->length, sizeof *codes)) == NULL)
            return 0;
        if (given->form == WORDS)
            encode_words(call->model->sources[input].choices, given, codes);
        else
            encode_numbers(call->model->sources[input].choices, given, codes);
    }
    if (given->length == 1)
        call->scalars[input] = *codes == 0 ? NAN : (double)*codes;
    else
        call->request.inputs[input] = (s30_column){codes, CODES_BY_ROW};
    return 1;
}
