/* The rules for a list of cash dividends, which hold in every language. */
#ifndef S30_DIVIDEND_RULES_H
#define S30_DIVIDEND_RULES_H

#include <stdint.h>

enum { S30_MOST_DIVIDENDS = 1000 }; /* of one stock, as in s30_cash_dividends.f90 */

typedef struct {
    double stock, time, amount;
    double first_expiry; /* the earliest that it touches: its time, or after a weekend later */
} s30_dividend;

typedef struct {
    enum { NO_FLAW, BAD_AMOUNT, BAD_TIME, NO_STOCK, TOO_MANY, REPEATED, LIKE_DAYS } flaw;
    int64_t row; /* of the flaw, from 0; from TOO_MANY on, a row of the sorted list */
    int64_t most_of_a_stock;
    double wait; /* for LIKE_DAYS, one so long that the times must be days, and not years */
} s30_dividend_report;

/* Checks the list, and sorts it by stock and time. A dividend that is past gets an amount of 0. The
 * caller then leaves out every amount of 0. */
s30_dividend_report s30_order_dividends(s30_dividend list[], int64_t count);

#endif
