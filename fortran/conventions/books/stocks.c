#include "stocks.h"

#include <stdlib.h>

/* Each row starts with the first schedule of dividends, unless its stock is missing. */
int s30_read_stocks(s30_call *call, int input, const s30_array_view *given)
{
    double *offsets = s30_allocate_block(call, given->length, sizeof *offsets);
    for (int64_t i = 0; offsets != NULL && i < given->length; i++)
        offsets[i] = isnan(s30_number_at(given, i)) ? NAN : 0;
    call->stocks = given;
    call->dividend_offsets = offsets;
    call->request.inputs[input] = s30_column_for(given, offsets);
    return offsets != NULL;
}

static int compare(const void *stock, const void *part)
{
    double a = *(const double *)stock, b = ((const s30_part *)part)->stock;
    return (a > b) - (a < b);
}

int64_t s30_find_offsets(const s30_array_view *stocks, s30_parts parts, double if_unlisted,
                         double offsets[])
{
    int64_t listed = 0;
    for (int64_t i = 0; i < stocks->length; i++) {
        double stock = s30_number_at(stocks, i);
        if (isnan(stock))
            continue;
        const s30_part *own =
            bsearch(&stock, parts.list, (size_t)parts.count, sizeof *own, compare);
        offsets[i] = own == NULL ? if_unlisted : own->offset;
        listed += own != NULL;
    }
    return listed;
}
