/* Checks a table of curves, builds the one that s30_curves.f90 describes, and finds each row's
 * curve in it. */
#include <math.h>
#include <stdlib.h>

#include "stocks.h"

/* The order of the table's columns among a book's arguments. */
enum { TIME, VOL, RATE, DIVIDEND, UNDERLYING, COLUMNS };
enum { MOST_KNOTS = 10000, HEADING = 4, KNOT_SIZE = 4 };

static const double same_time = 4.8e-7; /* relative, as for cash dividends */
static const double rounding = 1e-9;    /* by which a total variance may seem to fall */

typedef struct {
    double values[COLUMNS]; /* 0 in a column that the table lacks */
    long long row;          /* as the caller counts */
} knot;

static const struct {
    double low, high;
    const char *need;
} ranges[COLUMNS] = {
    {1e-12, 1000, "after today, in years up to 1,000, and not a date's number"},
    {0, 100, "from 0 to 100: 0.2 is 20%"},
    {-10, 10, "from -10 to 10: 0.01 is 1%"},
    {-10, 10, "from -10 to 10: 0.01 is 1%"},
    {-INFINITY, INFINITY, "given for every knot"},
};

/* A file's empty row is no knot. */
static int is_empty(const s30_array_view *const columns[], int64_t row)
{
    for (int k = 0; k < COLUMNS; k++)
        if (columns[k] != NULL && !isnan(s30_number_at(columns[k], row)))
            return 0;
    return 1;
}

/* Gives how many there are, or 0 if it has refused the call. */
static int64_t read_knots(s30_call *call, const s30_array_view *const columns[], knot knots[])
{
    int64_t count = 0;
    for (int64_t i = 0; i < columns[TIME]->length; i++) {
        if (is_empty(columns, i))
            continue;
        knots[count] = (knot){.row = i + call->counts_from_1};
        for (int k = 0; k < COLUMNS; k++) {
            double value = columns[k] == NULL ? 0 : s30_number_at(columns[k], i);
            if (isnan(value) || value < ranges[k].low || value > ranges[k].high)
                return s30_refuse_element(call, columns[k], i, ranges[k].need);
            knots[count].values[k] = value;
        }
        count++;
    }
    return count > 0 ? count : s30_refuse(call, S30_BAD_LENGTH, "curves has no rows");
}

static int compare(const void *left, const void *right)
{
    const knot *a = left, *b = right;
    int k = a->values[UNDERLYING] != b->values[UNDERLYING] ? UNDERLYING : TIME;
    if (a->values[k] != b->values[k])
        return a->values[k] < b->values[k] ? -1 : 1;
    return a->row < b->row ? -1 : 1;
}

static double total_variance(const knot *each)
{
    return each->values[VOL] * each->values[VOL] * each->values[TIME];
}

/* No market's first knot is over five years away, nor are all of its knots whole years up to 60. */
static int look_like_days(const knot knots[], int64_t count)
{
    int all_whole = 1;
    for (int64_t i = 0; i < count; i++)
        all_whole &= knots[i].values[TIME] == floor(knots[i].values[TIME]);
    return knots[0].values[TIME] > 5 || (all_whole && knots[count - 1].values[TIME] > 60);
}

/* The knots are one stock's, in order. */
static int check_curve(s30_call *call, const knot knots[], int64_t count)
{
    if (count > MOST_KNOTS)
        return s30_refuse(call, S30_BAD_LENGTH,
                          "curves has %lld knots for the stock of row %lld; the most is %d",
                          (long long)count, knots->row, MOST_KNOTS);
    for (int64_t k = 1; k < count; k++) {
        const knot *earlier = &knots[k - 1], *later = &knots[k];

        if (later->values[TIME] * (1 - same_time) <= earlier->values[TIME])
            return s30_refuse(call, S30_BAD_VALUE,
                              "curves repeats the time of row %lld in row %lld; a stock has one "
                              "row for each time, and several stocks need a column 'underlying'",
                              earlier->row, later->row);
        if (total_variance(later) < (1 - rounding) * total_variance(earlier))
            return s30_refuse(call, S30_BAD_VALUE,
                              "the total variance of curves, vol**2*time, falls from %.9g in row "
                              "%lld to %.9g in row %lld; each vol must be quoted from today",
                              total_variance(earlier), earlier->row, total_variance(later),
                              later->row);
    }
    if (look_like_days(knots, count))
        return s30_refuse(call, S30_SUSPECT_INPUT,
                          "curves has times from %g to %g, which look like days. If they are "
                          "years, repeat the first row at the time 0.5",
                          knots[0].values[TIME], knots[count - 1].values[TIME]);
    return 1;
}

static int fill_table(s30_call *call, const knot knots[], int64_t count, double table[],
                      s30_parts *found)
{
    double *next = table + HEADING;
    for (const knot *first = knots, *end = knots; first < knots + count; first = end) {
        while (end < knots + count && end->values[UNDERLYING] == first->values[UNDERLYING])
            end++;
        if (!check_curve(call, first, end - first))
            return 0;
        double offset = (double)(next - table - HEADING);
        found->list[found->count++] = (s30_part){first->values[UNDERLYING], offset};
        *next++ = (double)(end - first);
        for (const knot *each = first; each < end; each++)
            for (int k = 0; k < KNOT_SIZE; k++)
                *next++ = each->values[k];
    }
    table[0] = (double)(next - table);
    return 1;
}

/* The model's input `curve` comes just before its table. */
int s30_read_curves(s30_call *call, int input)
{
    static const double no_curves[HEADING + 1] = {HEADING + 1};
    const s30_array_view *const *columns = &call->inputs[call->model->sources[input].argument];
    call->request.inputs[input] = (s30_column){no_curves, WHOLE_TABLE};
    if (columns[TIME] == NULL)
        return 1;

    int64_t count = columns[TIME]->length;
    knot *knots = s30_allocate_block(call, count, sizeof *knots);
    double *table = s30_allocate_block(call, HEADING + (KNOT_SIZE + 1) * count, sizeof *table);
    s30_parts all = {.list = s30_allocate_block(call, count, sizeof *all.list)};
    if (!knots || !table || !all.list || (count = read_knots(call, columns, knots)) == 0)
        return 0;
    qsort(knots, (size_t)count, sizeof *knots, compare);
    if (!fill_table(call, knots, count, table, &all))
        return 0;
    for (int k = VOL; k <= DIVIDEND; k++)
        table[k] = columns[k] != NULL;
    call->request.inputs[input].address = table;
    if (columns[UNDERLYING] == NULL)
        return 1;

    double *offsets = s30_allocate_block(call, call->stocks->length, sizeof *offsets);
    if (offsets == NULL)
        return 0;
    for (int64_t i = 0; i < call->stocks->length; i++)
        offsets[i] = 0; /* which stays if the stock is missing */
    s30_find_offsets(call->stocks, all, -1, offsets);
    call->request.inputs[input - 1] = s30_column_for(call->stocks, offsets);
    return 1;
}
