/* The catalogue of books, as C reads it. The generator writes the tables. */
#ifndef S30_DESCRIPTIONS_H
#define S30_DESCRIPTIONS_H

#include <stdint.h>

/* An argument is known by its place in its book's list. A set of them is a bit for each place. */
enum { NO_ARGUMENT = -1, MOST_ARGUMENTS = 32 };

typedef struct {
    const char *word; /* in lower case */
    int code;
} s30_word;

typedef struct {
    const s30_word *words; /* ends with a null word */
    int unknown;           /* the code of any other */
    const char *need_of_words, *need_of_numbers;
} s30_choices;

/* Where one input of a model comes from. A table's columns are the arguments from `argument` on. */
typedef struct {
    enum {
        NUMBERS, COUNT, CHOICE, STOCK, FLAG, FROM_THE_TABLE, SMILE,
        CASH_DIVIDENDS, CURVES, FIXING_TIMES, OBSERVATION_TIMES
    } role;
    int argument, with_a_forward;
    double if_omitted;
    const s30_choices *choices;
} s30_source;

/* A model's limits follow its rules, and blame no input. */
typedef struct {
    int input;
    const char *need;
} s30_rule;

/* Each pair of costs is for the price alone, and with Greeks. */
typedef struct {
    int number, input_count, output_count, has_limits, grouped_by;
    int costs[2], costs_of_a_date[2];
    const s30_source *sources;
    const char *const *outputs; /* null for one that no book offers */
    const s30_rule *rules;
} s30_model_description;

typedef struct {
    uint32_t given, omitted;
    const char *text;
} s30_misuse;

/* A call that gives any of these arguments takes this model, unless a later switch also applies. */
typedef struct {
    uint32_t arguments;
    const s30_model_description *model;
} s30_switch;

typedef struct {
    const char *name;
    const char *const *arguments; /* ends with a null */
    int row_arguments;            /* how many come before the columns of any table */
    int forward, spot_shifts, has_status;
    const s30_misuse *misuses; /* ends with a null text */
    const s30_model_description *model;
    const s30_switch *switches; /* ends with a null model */
} s30_book_description;

extern const s30_book_description s30_book_descriptions[]; /* ends with a null name */

#endif
