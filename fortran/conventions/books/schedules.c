/* Builds the table of cash dividends that s30_cash_dividends.f90 describes, and finds each row's
 * schedule in it. */
#include <math.h>

#include "dividend_rules.h"
#include "stocks.h"

enum { TIME, AMOUNT, UNDERLYING }; /* the order of the table's columns among a book's arguments */

static int accept(s30_call *call, const s30_array_view *const columns[], const s30_dividend list[],
                  s30_dividend_report found)
{
    switch (found.flaw) {
    case BAD_AMOUNT:
        return s30_refuse_element(call, columns[AMOUNT], found.row, "finite and at least 0");
    case BAD_TIME:
        return s30_refuse_element(call, columns[TIME], found.row, "in years from now, not a date");
    case NO_STOCK:
        return s30_refuse_element(call, columns[UNDERLYING], found.row, "given for every dividend");
    case TOO_MANY:
        return s30_refuse(call, S30_BAD_VALUE,
                          "cash_dividends has %lld dividends for one stock; the most is %d",
                          (long long)found.most_of_a_stock, S30_MOST_DIVIDENDS);
    case REPEATED:
        return s30_refuse(call, S30_SUSPECT_INPUT,
                          "cash_dividends repeats the amount %g at the time %g; drop one, or if "
                          "both are paid, give one row with their sum",
                          list[found.row].amount, list[found.row].time);
    case LIKE_DAYS:
        return s30_refuse(call, S30_SUSPECT_INPUT,
                          "cash_dividends has a wait of %g years for a dividend, so its times look "
                          "like days. If they are years, give that stock a dividend of 0 at the "
                          "time 0.5", found.wait);
    default:
        return 1;
    }
}

/* Gives the most dividends that any stock pays. The table ends with an empty schedule. */
static int fill_table(const s30_dividend list[], int64_t count, double table[], s30_parts *found)
{
    double *next = table + 1, *paid = NULL, most = 0;
    for (int64_t i = 0; i < count; i++) {
        if (i == 0 || list[i].stock != list[i - 1].stock) {
            found->list[found->count++] = (s30_part){list[i].stock, (double)(next - table - 1)};
            paid = next++;
            *paid = 0;
        }
        if (list[i].amount > 0) {
            *paid += 1;
            most = fmax(most, *paid);
            *next++ = list[i].time;
            *next++ = list[i].amount;
            *next++ = list[i].first_expiry;
        }
    }
    *next++ = 0;
    table[0] = (double)(next - table);
    return (int)most;
}

static int is_any_known(const s30_array_view *stocks)
{
    for (int64_t i = 0; i < stocks->length; i++)
        if (!isnan(s30_number_at(stocks, i)))
            return 1;
    return 0;
}

/* Gives null if it has refused the call. */
static s30_dividend *read_in_order(s30_call *call, const s30_array_view *const columns[])
{
    int64_t count = columns[TIME]->length;
    s30_dividend *list = s30_allocate_block(call, count, sizeof *list);
    if (list == NULL)
        return NULL;
    for (int64_t i = 0; i < count; i++) {
        list[i].stock = columns[UNDERLYING] == NULL ? 0 : s30_number_at(columns[UNDERLYING], i);
        list[i].time = list[i].first_expiry = s30_number_at(columns[TIME], i);
        list[i].amount = s30_number_at(columns[AMOUNT], i);
    }
    return accept(call, columns, list, s30_order_dividends(list, count)) ? list : NULL;
}

int s30_read_dividends(s30_call *call, int input)
{
    static const double no_dividends[] = {2, 0};
    const s30_array_view *const *columns = &call->inputs[call->model->sources[input].argument];
    call->request.inputs[input] = (s30_column){no_dividends, WHOLE_TABLE};
    if (columns[TIME] == NULL)
        return 1;

    int is_checked = columns[TIME]->form == ORDERED_DIVIDENDS;
    const s30_dividend *list = is_checked ? columns[TIME]->address : read_in_order(call, columns);
    int64_t count = columns[TIME]->length;
    double *table = s30_allocate_block(call, 4 * count + 2, sizeof *table);
    s30_parts all = {.list = s30_allocate_block(call, count, sizeof *all.list)};
    if (list == NULL || table == NULL || all.list == NULL)
        return 0;
    call->dates += fill_table(list, count, table, &all);
    call->request.inputs[input].address = table;
    if (columns[UNDERLYING] == NULL)
        return 1;

    double of_the_empty_schedule = table[0] - 2;
    if (s30_find_offsets(call->stocks, all, of_the_empty_schedule, call->dividend_offsets) == 0
        && is_any_known(call->stocks) && !is_checked)
        return s30_refuse(call, S30_SUSPECT_INPUT,
                          "no row gets a dividend, since no underlying is in cash_dividends. If "
                          "that is right, list these stocks with an amount of 0");
    return 1;
}
