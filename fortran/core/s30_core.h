/* The C view of s30_core.f90, base/s30_requests.f90 and base/s30_faults.f90. */
#ifndef S30_CORE_H
#define S30_CORE_H

#include <stdint.h>

enum { ONE_REAL, REALS_BY_ROW, REALS_BY_COLUMN, CODES_BY_ROW, WHOLE_TABLE };
enum { AS_GRID = 1, AS_BOOK, AS_CHECK, AS_LADDER };
enum { MOST_INPUTS = 24, MOST_OUTPUTS = 24 };

typedef struct {
    const void *address;
    int form;
} s30_column;

typedef struct {
    int model, layout, greeks, cost, grouped_by;
    int64_t extent[2], stride[2];
    s30_column inputs[MOST_INPUTS];
    void *outputs[MOST_OUTPUTS];
    const double *factors;
    int rungs, rung;
} s30_request;

enum { UNKNOWN_ISA = -1 }; /* as a refusal's rule */

typedef struct {
    int64_t row, rule, misses;
} s30_refusal;

void s30_run(const s30_request *job, s30_refusal *refused);

enum { ABOUT_CHOICE = 1, ABOUT_INTEGER, ABOUT_REAL, ABOUT_ELEMENT, ABOUT_ENVIRONMENT,
       ABOUT_ACCURACY, ABOUT_POINTS };

typedef struct {
    int ifail, about;
    int64_t whole;
    double number;
    char name[16], constraint[64];
} s30_fault;

#endif
