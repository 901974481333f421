/* Matches a call's arrays to its book's arguments, and checks all but the values in them. */
#include <string.h>

#include "call.h"

static int place_of(const char *name, const char *const names[], int count)
{
    for (int k = 0; k < count; k++)
        if (names[k] != NULL && names[k][0] == name[0] && strcmp(names[k], name) == 0)
            return k;
    return NO_ARGUMENT;
}

static void append(s30_call *call, const char *text)
{
    strncat(call->message, text, sizeof call->message - 1 - strlen(call->message));
}

/* Puts each array at the place of its name. `noun` says what the names are. */
static int sort_by_name(s30_call *call, const s30_array_view given[], int given_count,
                        const char *const names[], int count, const char *noun,
                        const s30_array_view *sorted[])
{
    for (const s30_array_view *each = given; each < given + given_count; each++) {
        int place = place_of(each->name, names, count);
        if (place == NO_ARGUMENT) {
            s30_refuse(call, S30_BAD_CALL, "'%s' is not among the %s:", each->name, noun);
            for (int k = 0; k < count; k++) {
                if (names[k] == NULL)
                    continue;
                append(call, k == 0 ? " " : ", ");
                append(call, names[k]);
            }
            return 0;
        }
        if (sorted[place] != NULL)
            return s30_refuse(call, S30_BAD_CALL, "%s is given twice", each->name);
        if (each->length < 0)
            return s30_refuse(call, S30_BAD_LENGTH, "%s has a negative length", each->name);
        if (each->length > 0 && each->columns > 0 && each->address == NULL)
            return s30_refuse(call, S30_BAD_CALL, "%s is a null pointer", each->name);
        sorted[place] = each;
    }
    return 1;
}

int s30_find_book(s30_call *call, const char *name)
{
    for (call->book = s30_book_descriptions; call->book->name != NULL; call->book++)
        if (strcmp(call->book->name, name) == 0)
            return 1;
    return s30_refuse(call, S30_BAD_CALL, "there is no book of this name");
}

static int match_inputs(s30_call *call, const s30_array_view given[], int given_count)
{
    const s30_book_description *book = call->book;
    int count = 0;
    while (book->arguments[count] != NULL)
        count++;
    return sort_by_name(call, given, given_count, book->arguments, count, "inputs", call->inputs);
}

int s30_choose_model(s30_call *call)
{
    const s30_book_description *book = call->book;
    uint32_t present = 0;
    for (int k = 0; book->arguments[k] != NULL; k++)
        present |= (uint32_t)(call->inputs[k] != NULL) << k;
    for (const s30_misuse *misuse = book->misuses; misuse->text != NULL; misuse++)
        if ((present & misuse->given) == misuse->given && (present & misuse->omitted) == 0)
            return s30_refuse(call, S30_BAD_CALL, "%s", misuse->text);

    call->model = book->model;
    for (const s30_switch *each = book->switches; each->model != NULL; each++)
        if ((present & each->arguments) != 0)
            call->model = each->model;
    return 1;
}

static int match_outputs(s30_call *call, const s30_array_view given[], int given_count)
{
    const char *noun = call->model == call->book->model ? "outputs" : "outputs of such a call";
    return sort_by_name(call, given, given_count, call->model->outputs, call->model->output_count,
                        noun, call->outputs);
}

static int refuse_lengths(s30_call *call, const s30_array_view *a, const s30_array_view *b,
                          const char *rule)
{
    return s30_refuse(call, S30_BAD_LENGTH, "%s has %lld element(s), but %s has %lld; %s", a->name,
                      (long long)a->length, b->name, (long long)b->length, rule);
}

/* A column's name starts with that of its table, and a dot. */
static int are_of_one_table(const s30_array_view *a, const s30_array_view *b)
{
    return strncmp(a->name, b->name, strcspn(a->name, ".") + 1) == 0;
}

static int has_its_shape(s30_call *call, const s30_array_view *output, const s30_array_view *rows)
{
    int64_t rungs = s30_rungs_of(call);
    if (s30_shifts_of(call) == NULL)
        return output->length == call->rows
               || refuse_lengths(call, output, rows, "an output has one for each row");
    if (output->length * output->columns == call->rows * rungs
        && (!call->has_columns || output->columns == rungs))
        return 1;
    return s30_refuse(call, S30_BAD_LENGTH,
                      "%s must have an element for each of %lld row(s) by %lld spot_shifts",
                      output->name, (long long)call->rows, (long long)rungs);
}

static int count_rows(s30_call *call)
{
    const s30_array_view *rows = call->inputs[0], *table = NULL; /* the first is always required */
    for (int k = 1; call->book->arguments[k] != NULL; k++) {
        const s30_array_view *each = call->inputs[k];
        if (each == NULL)
            continue;
        if (k >= call->book->row_arguments) {
            if (table != NULL && are_of_one_table(each, table) && each->length != table->length)
                return refuse_lengths(call, each, table, "a table's columns have one length");
            table = each;
        } else if (each->length != 1 && each->length != rows->length) {
            if (rows->length != 1)
                return refuse_lengths(call, each, rows, "an input has one, or one for each row");
            rows = each;
        }
    }

    call->rows = rows->length;
    for (int k = 0; k < call->model->output_count; k++)
        if (call->outputs[k] != NULL && !has_its_shape(call, call->outputs[k], rows))
            return 0;
    return 1;
}

/* An array with gaps goes through a copy, so it may interleave with another. */
static int overlap(const s30_array_view *a, const s30_array_view *b)
{
    if (!s30_is_dense(a) || !s30_is_dense(b))
        return 0;
    uintptr_t a_start = (uintptr_t)a->address, b_start = (uintptr_t)b->address;
    uintptr_t a_end = a_start + (uintptr_t)(a->length * a->columns * a->size);
    uintptr_t b_end = b_start + (uintptr_t)(b->length * b->columns * b->size);
    return a_start < a_end && b_start < b_end && a_start < b_end && b_start < a_end;
}

static int is_clear_of(s30_call *call, const s30_array_view *output, const s30_array_view others[],
                       int count)
{
    for (int k = 0; k < count; k++)
        if (overlap(output, &others[k]))
            return s30_refuse(call, S30_OVERLAP, "the output %s overlaps %s", output->name,
                              others[k].name);
    return 1;
}

void s30_price_call(s30_call *call, const char *book, const s30_array_view inputs[],
                    int input_count, const s30_array_view outputs[], int output_count)
{
    int matches = s30_find_book(call, book) && match_inputs(call, inputs, input_count)
                  && s30_choose_model(call) && match_outputs(call, outputs, output_count)
                  && count_rows(call);
    for (int k = 0; matches && k < output_count; k++)
        matches = is_clear_of(call, &outputs[k], inputs, input_count)
                  && is_clear_of(call, &outputs[k], outputs, k);
    if (matches)
        s30_run_call(call);
}
