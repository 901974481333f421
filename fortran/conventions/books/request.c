/* Makes the core's request from a call's arrays, and runs it. */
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

static int refuse_row(s30_call *call)
{
    s30_refusal refused = call->refused;
    const s30_rule *rule = &call->model->rules[refused.rule - 1];
    long long row = (long long)refused.row - 1 + call->counts_from_1;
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
    return s30_refuse_element(call, given, given->length == 1 ? 0 : refused.row - 1, need);
}

static int refuses_values(const s30_call *call)
{
    return !call->gives_nan && !call->book->has_status;
}

static int must_spare_outputs(const s30_call *call)
{
    return refuses_values(call) && !call->may_spoil_outputs;
}

/* Every row is judged before any is priced, so that a refused call writes nothing. */
static int check_values(s30_call *call)
{
    return run(call, AS_CHECK) && (call->refused.rule == 0 || refuse_row(call));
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
    return (is_status(call, output) && !holds_our_integers) || !s30_is_dense(given)
           || (call->model->has_limits && must_spare_outputs(call));
}

static void copy_out(const s30_call *call, int output)
{
    const s30_array_view *given = call->outputs[output];
    const void *results = call->request.outputs[output];
    int are_statuses = is_status(call, output);
    for (int64_t i = 0; i < given->length; i++) {
        void *element = (char *)given->address + i * given->stride;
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

static void price(s30_call *call)
{
    const s30_model_description *model = call->model;
    s30_request *request = &call->request;
    int is_any_wanted = 0;
    for (int k = 0; k < model->output_count; k++) {
        if (call->outputs[k] == NULL)
            continue;
        is_any_wanted = 1;
        request->greeks |= k > 0;
        request->outputs[k] = needs_a_copy(call, k)
                                  ? s30_allocate_block(call, call->rows, sizeof(double))
                                  : call->outputs[k]->address;
        if (request->outputs[k] == NULL)
            return;
    }
    request->cost =
        model->costs[request->greeks] + call->dates * model->costs_of_a_date[request->greeks];
    if (call->smile != NULL)
        request->cost *= 100; /* a walk then has that many more steps */

    if (!is_any_wanted || !run(call, AS_BOOK))
        return;
    if (call->refused.rule != 0 && refuses_values(call)) {
        refuse_row(call);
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

    int is_sound = 1;
    for (int k = 0; is_sound && k < call->model->input_count; k++)
        is_sound = read_input(call, k);
    if (is_sound && call->rows > 0 && (!must_spare_outputs(call) || check_values(call)))
        price(call);
    s30_free_blocks(call);
}
