/* The rules for an Asian's list of fixing times, which hold in every language. */
#ifndef S30_FIXING_RULES_H
#define S30_FIXING_RULES_H

#include <stdint.h>

enum { S30_MOST_FIXINGS = 10000, S30_FIXINGS_ARE_SOUND = -1, S30_TOO_MANY_FIXINGS = -2 };

/* Sorts the times. It gives the row, from 0, of the first that is past or not finite, or else one
 * of the two codes above. */
int64_t s30_order_fixings(double times[], int64_t count);

#endif
