/* The C caller of tests/support/callers.py, which writes calls.h. Valid C and C++. */
#include <nag.h>
#include <nag_stdlib.h>
#include <nags.h>

#include <assert.h>

static double *held[64];
static int held_count;

static int is(const char *text, const char *word) { return strcmp(text, word) == 0; }

static void handler(const char *message, int code, const char *function)
{
    printf("handler %s %d %.3s\n", function, code, message);
}

static double *new_outputs(Integer length)
{
    double *vector = held[held_count++] = NAG_ALLOC(length + (length == 0), double);
    for (Integer i = 0; i < length; i++)
        vector[i] = -7;
    return vector;
}

static double *read_reals(Integer length)
{
    double *vector = new_outputs(length);
    for (Integer i = 0; i < length; i++)
        if (scanf("%lf", &vector[i]) != 1)
            exit(2);
    return vector;
}

static int read_enum(void)
{
    char name[32];
    return scanf("%31s", name) == 1 ? nag_enum_name_to_value(name) : -1;
}

int main(void)
{
    char name[8], mode[16];
    while (scanf("%7s %15s", name, mode) == 2) {
        Nag_OrderType order = (Nag_OrderType)read_enum();
        NagError error, *fail = is(mode, "default") ? NAGERR_DEFAULT : &error;
        if (is(mode, "print"))
            SET_FAIL(error);
        else
            INIT_FAIL(error);
        if (is(mode, "handler"))
            error.handler = handler;

        double *o = NULL;
        Integer count = 0;
#include "calls.h"

        printf("%s\nresult %d %" NAG_IFMT, error.message, error.code, error.errnum);
        for (Integer i = 0; i < count; i++)
            printf(" %.17g", o[i]);
        printf("\n");
        for (; held_count > 0; held_count--)
            NAG_FREE(held[held_count - 1]);
    }
    return 0;
}
