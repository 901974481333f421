#include "dividend_rules.h"

#include <math.h>
#include <stdlib.h>

/* In years. A later time must be a date, such as 20270115 or a spreadsheet's 46402. */
static const double latest_time = 1000;

/* In years. A longer wait for a dividend suggests that the times are days. */
static const double longest_plausible_wait = 5;

/* NaN is tested for first, because comparing it would stop a caller that traps. */
static int flaw_of(const s30_dividend *each)
{
    if (isnan(each->amount) || isinf(each->amount) || isless(each->amount, 0))
        return BAD_AMOUNT;
    if (isnan(each->time) || isgreater(fabs(each->time), latest_time))
        return BAD_TIME;
    return isnan(each->stock) ? NO_STOCK : NO_FLAW;
}

static int compare(const void *left, const void *right)
{
    const s30_dividend *a = left, *b = right;
    if (a->stock != b->stock)
        return a->stock < b->stock ? -1 : 1;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->first_expiry != b->first_expiry)
        return a->first_expiry < b->first_expiry ? -1 : 1;
    return (a->amount > b->amount) - (a->amount < b->amount);
}

/* If every time is a whole number, any long wait is suspect. Otherwise only a stock's first is. */
static double suspect_wait(const s30_dividend list[], int64_t count)
{
    double longest = 0, longest_first = 0;
    int all_whole = 1;
    for (int64_t i = 0; i < count; i++) {
        if (list[i].time <= 0)
            continue;
        int is_first = i == 0 || list[i - 1].stock != list[i].stock || list[i - 1].time <= 0;
        double wait = list[i].amount > 0 ? list[i].time - (is_first ? 0 : list[i - 1].time) : 0;
        longest = fmax(longest, wait);
        longest_first = fmax(longest_first, is_first ? wait : 0);
        all_whole &= list[i].time == floor(list[i].time);
    }
    double wait = all_whole ? longest : longest_first;
    return wait > longest_plausible_wait ? wait : 0;
}

/* Two files that were joined often hold the same dividend. It gives 0 if none is repeated. */
static int64_t first_repeat(const s30_dividend list[], int64_t count)
{
    for (int64_t i = 1; i < count; i++)
        if (list[i].amount > 0 && compare(&list[i - 1], &list[i]) == 0)
            return i;
    return 0;
}

s30_dividend_report s30_order_dividends(s30_dividend list[], int64_t count)
{
    s30_dividend_report found = {.flaw = NO_FLAW};
    for (found.row = 0; found.row < count; found.row++)
        if ((found.flaw = flaw_of(&list[found.row])) != NO_FLAW)
            return found;

    qsort(list, (size_t)count, sizeof *list, compare);
    for (int64_t i = 0, of_this_stock = 0; i < count; i++) {
        of_this_stock = i > 0 && list[i - 1].stock == list[i].stock ? of_this_stock + 1 : 1;
        if (of_this_stock > found.most_of_a_stock) {
            found.most_of_a_stock = of_this_stock;
            found.row = i;
        }
        if (list[i].time <= 0)
            list[i].amount = 0;
    }
    if (found.most_of_a_stock > S30_MOST_DIVIDENDS)
        found.flaw = TOO_MANY;
    else if ((found.row = first_repeat(list, count)) > 0)
        found.flaw = REPEATED;
    else if ((found.wait = suspect_wait(list, count)) > 0)
        found.flaw = LIKE_DAYS;
    return found;
}
