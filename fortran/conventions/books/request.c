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
    case CHOICE:
        return given == NULL || s30_read_choices(call, input, given);
    case FLAG:
        call->scalars[input] = given != NULL;
        return 1;
    case FROM_THE_TABLE: /* which comes next, and whose reader sets this input too */
        return 1;
    case FIXINGS:
        return s30_read_fixings(call, input, given);
    default:
        return s30_read_dividends(call, input);
    }
}

static int run(s30_call *call, int layout, s30_refusal *refused)
{
    call->request.layout = layout;
    s30_run(&call->request, refused);
    return refused->rule != UNKNOWN_ISA
           || s30_refuse(call, S30_UNUSABLE_ISA, "PYNAG_S30_ISA names no usable instruction set");
}

/* Every row is judged before any is priced, so that a refused call writes nothing. */
static int check_values(s30_call *call)
{
    s30_refusal refused;
    if (!run(call, AS_CHECK, &refused))
        return 0;
    if (refused.rule == 0)
        return 1;
    const s30_rule *rule = &call->model->rules[refused.rule - 1];
    const s30_choices *choices = call->model->sources[rule->input].choices;
    const s30_array_view *given = array_for(call, rule->input);
    const char *need = rule->need;
    if (choices != NULL)
        need = given->form == WORDS ? choices->need_of_words : choices->need_of_numbers;
    return s30_refuse_element(call, given, given->length == 1 ? 0 : refused.row - 1, need);
}

static void store_statuses(const s30_array_view *output, const Integer statuses[])
{
    for (int64_t i = 0; i < output->length; i++) {
        if (output->form == REALS)
            ((double *)output->address)[i] = (double)statuses[i];
        else if (output->size == sizeof(int32_t))
            ((int32_t *)output->address)[i] = (int32_t)statuses[i];
        else
            ((int64_t *)output->address)[i] = statuses[i];
    }
}

static void price(s30_call *call)
{
    const s30_model_description *model = call->model;
    s30_request *request = &call->request;
    const s30_array_view *status = NULL;
    Integer *statuses = NULL;
    for (int k = 0; k < model->output_count; k++) {
        if (call->outputs[k] == NULL)
            continue;
        request->outputs[k] = call->outputs[k]->address;
        request->greeks |= k > 0;
        if (call->book->has_status && strcmp(model->outputs[k], "status") == 0) {
            status = call->outputs[k];
            request->outputs[k] = statuses = s30_allocate_block(call, call->rows, sizeof *statuses);
            if (statuses == NULL)
                return;
        }
    }
    request->cost =
        model->costs[request->greeks] + call->dates * model->costs_of_a_date[request->greeks];

    s30_refusal refused;
    if (!run(call, AS_BOOK, &refused))
        return;
    if (status != NULL)
        store_statuses(status, statuses);
    if (refused.misses > 0 && call->code == S30_OK)
        s30_refuse(call, S30_MISSED_TOLERANCE,
                   "the tolerance was missed for %lld option(s), whose results may be inaccurate",
                   (long long)refused.misses);
}

void s30_price_call(s30_call *call, const char *book, const s30_array_view inputs[],
                    int input_count, const s30_array_view outputs[], int output_count)
{
    if (!s30_match_arguments(call, book, inputs, input_count, outputs, output_count))
        return;
    call->request.model = call->model->number;
    call->request.extent[0] = call->rows;
    call->request.extent[1] = call->request.stride[0] = 1;

    int is_sound = 1;
    for (int k = 0; is_sound && k < call->model->input_count; k++)
        is_sound = read_input(call, k);
    int refuses_values = !call->gives_nan && !call->book->has_status;
    if (is_sound && call->rows > 0 && (!refuses_values || check_values(call)) && output_count > 0)
        price(call);
    s30_free_blocks(call);
}
