/* Finding each row's part of a table that has a part for each stock. */
#ifndef S30_STOCKS_H
#define S30_STOCKS_H

#include "call.h"

typedef struct {
    double stock, offset;
} s30_part;

typedef struct {
    s30_part *list; /* in order of stock */
    int64_t count;
} s30_parts;

/* Sets the offset of each row whose stock is not missing, and counts those that are listed. */
int64_t s30_find_offsets(const s30_array_view *stocks, s30_parts parts, double if_unlisted,
                         double offsets[]);

static inline s30_column s30_column_for(const s30_array_view *stocks, const double offsets[])
{
    return (s30_column){offsets, stocks->length == 1 ? ONE_REAL : REALS_BY_ROW};
}

#endif
