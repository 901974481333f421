/* Makes the core's request from a call's arrays, and runs it. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "call.h"
#include "nag.h" /* for Integer, which is the core's own */

static const s30_array_view *array_for(const s30_call *call, int input)
{
    const s30_source *source = &call->model->sources[input];
    int forward = call->book->forward;
    int on_forward = forward != NO_ARGUMENT && call->inputs[forward] != NULL;
    int argument = on_forward ? source->with_a_forward : source->argument;
    return argument == NO_ARGUMENT ? NULL : call->inputs[argument];
}

static int read_input(s30_call *call, int input)
{
    const s30_array_view *given = array_for(call, input);
    call->scalars[input] = call->model->sources[input].if_omitted;
    call->request.inputs[input] = (s30_column){&call->scalars[input], ONE_REAL};
    switch (call->model->sources[input].role) {
    case NUMBERS:
        return given == NULL || s30_read_numbers(call, input, given);
    case COUNT:
        return given == NULL || s30_read_counts(call, input, given);
    case STOCK:
        return given == NULL || s30_read_stocks(call, input, given);
    case CHOICE:
        return given == NULL || s30_read_choices(call, input, given);
    case FLAG:
        call->scalars[input] = given != NULL;
        return 1;
    case FROM_THE_TABLE: /* which comes next, and whose reader sets this input too */
        return 1;
    case SMILE:
        if (call->smile != NULL)
            call->request.inputs[input] = (s30_column){call->smile, WHOLE_TABLE};
        return 1;
    case FIXING_TIMES:
        return s30_read_times(call, input, given,
                              "finite and at least 0 years from now. Past fixings go in "
                              "fixed_share and average_so_far");
    case OBSERVATION_TIMES:
        return s30_read_times(call, input, given,
                              "finite and at least 0 years from now. Leave out those that are "
                              "past");
    case CURVES:
        return s30_read_curves(call, input);
    default:
        return s30_read_dividends(call, input);
    }
}

static int run(s30_call *call, int layout)
{
    call->request.layout = layout;
    s30_run(&call->request, &call->refused);
    return call->refused.rule != UNKNOWN_ISA
           || s30_refuse(call, S30_UNUSABLE_ISA, "PYNAG_S30_ISA names no usable instruction set");
}

/* Its number counts from 0. */
static int refuse_row(s30_call *call, int64_t number)
{
    const s30_rule *rule = &call->model->rules[call->refused.rule - 1];
    long long row = (long long)number + call->counts_from_1;
    if (rule->input == NO_ARGUMENT)
        return s30_refuse(call, S30_BAD_VALUE,
                          "the contract in row %lld is beyond what %s can price: %s", row,
                          call->book->name, rule->need);
    const s30_source *source = &call->model->sources[rule->input];
    const s30_array_view *given = array_for(call, rule->input);
    if (given == NULL)
        return s30_refuse(call, S30_BAD_VALUE, "%s is not given; in row %lld it must be %s",
                          call->book->arguments[source->argument], row, rule->need);
    const char *need = rule->need;
    if (source->choices != NULL)
        need = given->form == WORDS ? source->choices->need_of_words
                                    : source->choices->need_of_numbers;
    return s30_refuse_element(call, given, given->length == 1 ? 0 : number, need);
}

static int refuse_entry(s30_call *call)
{
    int64_t entry = call->refused.row - 1, rungs = s30_rungs_of(call);
    refuse_row(call, entry / rungs);
    size_t used = strlen(call->message);
    if (s30_shifts_of(call) != NULL)
        snprintf(call->message + used, sizeof call->message - used, ", with the spot shifted by %g",
                 s30_number_at(s30_shifts_of(call), entry % rungs));
    return 0;
}

static int refuses_values(const s30_call *call)
{
    return !call->gives_nan && !call->book->has_status;
}

static int must_spare_outputs(const s30_call *call)
{
    return refuses_values(call) && !call->may_spoil_outputs;
}

/* Every row is judged before any is priced, so that a refused call writes nothing. A ladder's rows
 * are judged at each rung, as they are priced. */
static int check_values(s30_call *call)
{
    if (s30_shifts_of(call) != NULL)
        return 1;
    return run(call, AS_CHECK) && (call->refused.rule == 0 || refuse_entry(call));
}

static int is_status(const s30_call *call, int output)
{
    return call->book->has_status && strcmp(call->model->outputs[output], "status") == 0;
}

/* The core writes reals with no gaps, and statuses as its own integers. It finds that a row is
 * beyond a model's limits only as it prices, when it has written the rows before. */
static int needs_a_copy(const s30_call *call, int output)
{
    const s30_array_view *given = call->outputs[output];
    int holds_our_integers = given->form == INTEGERS && given->size == sizeof(Integer);
    int may_refuse_late = call->model->has_limits || s30_shifts_of(call) != NULL;
    return (is_status(call, output) && !holds_our_integers) || !s30_is_dense(given)
           || (may_refuse_late && must_spare_outputs(call));
}

static void copy_out(const s30_call *call, int output)
{
    const s30_array_view *given = call->outputs[output];
    const void *results = call->request.outputs[output];
    int are_statuses = is_status(call, output);
    for (int64_t column = 0, i = 0; column < given->columns; column++) {
        char *element = (char *)given->address + column * given->column_stride;
        for (int64_t row = 0; row < given->length; row++, i++, element += given->stride) {
            if (!are_statuses)
                *(double *)element = ((const double *)results)[i];
            else if (given->form == REALS)
                *(double *)element = (double)((const Integer *)results)[i];
            else if (given->size == sizeof(int32_t))
                *(int32_t *)element = (int32_t)((const Integer *)results)[i];
            else
                *(int64_t *)element = ((const Integer *)results)[i];
        }
    }
}

/* Of one row. A smile's walk has about a hundred times the steps. */
static int cost_of(const s30_call *call)
{
    const s30_model_description *model = call->model;
    int greeks = call->request.greeks;
    double cost = model->costs[greeks] + (double)call->dates * model->costs_of_a_date[greeks];
    return (int)fmin(cost * (call->smile != NULL ? 100 : 1) * (double)s30_rungs_of(call), 1e9);
}

static void price(s30_call *call)
{
    const s30_model_description *model = call->model;
    s30_request *request = &call->request;
    int64_t entries = call->rows * s30_rungs_of(call);
    int is_ladder = s30_shifts_of(call) != NULL, is_any_wanted = 0;
    for (int k = 0; k < model->output_count; k++) {
        if (call->outputs[k] == NULL)
            continue;
        is_any_wanted = 1;
        request->greeks |= k > 0;
        request->outputs[k] = needs_a_copy(call, k)
                                  ? s30_allocate_block(call, entries, sizeof(double))
                                  : call->outputs[k]->address;
        if (request->outputs[k] == NULL)
            return;
    }
    request->cost = cost_of(call);
    if (!(is_any_wanted || is_ladder) || !run(call, is_ladder ? AS_LADDER : AS_BOOK))
        return;
    if (call->refused.rule != 0 && refuses_values(call)) {
        refuse_entry(call);
        return;
    }
    for (int k = 0; k < model->output_count; k++)
        if (call->outputs[k] != NULL && request->outputs[k] != call->outputs[k]->address)
            copy_out(call, k);
    if (call->refused.misses > 0)
        s30_refuse(call, S30_MISSED_TOLERANCE,
                   "the tolerance was missed for %lld option(s), whose results may be inaccurate",
                   (long long)call->refused.misses);
}

void s30_run_call(s30_call *call)
{
    call->request.model = call->model->number;
    call->request.grouped_by = call->model->grouped_by;
    call->request.extent[0] = call->rows;
    call->request.extent[1] = call->request.stride[0] = 1;

    int is_sound = s30_read_shifts(call);
    for (int k = 0; is_sound && k < call->model->input_count; k++)
        is_sound = read_input(call, k);
    int is_empty = call->rows * s30_rungs_of(call) == 0;
    if (is_sound && !is_empty && (!must_spare_outputs(call) || check_values(call)))
        price(call);
    s30_free_blocks(call);
}
