#include "errors.h"

#include <stdarg.h>

#include "system.h"

#define REFUSE(code, ...) refuse(function, fail, code, #code, __VA_ARGS__)

static void refuse(const char *function, NagError *fail, int code, const char *code_name,
                   Integer errnum, Integer ival, const char *format, ...)
{
    NagError fallback = {.print = Nag_TRUE};
    NagError *error = fail == NAGERR_DEFAULT ? &fallback : fail;
    error->code = code;
    error->errnum = errnum;
    error->iflag = 0;
    error->ival = ival;

    int used = snprintf(error->message, sizeof error->message, "%s:\n  %s", code_name,
                        code == NE_ACCURACY ? "" : "On entry, ");
    va_list details;
    va_start(details, format);
    vsnprintf(error->message + used, sizeof error->message - (size_t)used, format, details);
    va_end(details);

    if (error->print)
        fprintf(stderr, "%s: %s\n", function, error->message);
    if (error->handler != NULL)
        error->handler(error->message, code, function);
    if (fail == NAGERR_DEFAULT)
        s30_halt();
}

/* Not tolower(), which follows the locale. */
static void lower(char *text)
{
    for (; *text != '\0'; text++)
        if (*text >= 'A' && *text <= 'Z')
            *text += 'a' - 'A';
}

void s30_settle(const char *function, const s30_fault *found, const s30_choice choices[],
                NagError *fail)
{
    if (found->ifail == 0) {
        if (fail != NAGERR_DEFAULT) {
            fail->code = NE_NOERROR;
            fail->errnum = fail->iflag = fail->ival = 0;
            strcpy(fail->message, "NE_NOERROR:\n  No error.");
        }
        return;
    }

    s30_fault in_c = *found;
    lower(in_c.name);
    lower(in_c.constraint);
    Integer whole = (Integer)found->whole;
    switch (found->about) {
    case ABOUT_CHOICE:
        choices += found->ifail - 1;
        REFUSE(NE_BAD_PARAM, found->ifail, 0, "%s = %d.\n  Constraint: %s = %s.", choices->name,
               choices->value, choices->name, choices->enumerators);
        break;
    case ABOUT_INTEGER:
        REFUSE(NE_INT, found->ifail, 0, "%s = %" NAG_IFMT ".\n  Constraint: %s.", in_c.name, whole,
               in_c.constraint);
        break;
    case ABOUT_REAL:
        REFUSE(NE_REAL, found->ifail, 0, "%s = %.17g.\n  Constraint: %s.", in_c.name,
               found->number, in_c.constraint);
        break;
    case ABOUT_ELEMENT:
        REFUSE(NE_REAL_ARRAY, found->ifail, whole - 1,
               "%s[%" NAG_IFMT "] = %.17g.\n  Constraint: %s.", in_c.name, whole - 1,
               found->number, in_c.constraint);
        break;
    case ABOUT_ACCURACY:
        REFUSE(NE_ACCURACY, found->ifail, 0,
               "The integral missed its tolerance for %lld option(s).\n"
               "  All results are written, but those may be inaccurate.",
               (long long)found->whole);
        break;
    case ABOUT_POINTS:
        REFUSE(NW_IVALID, found->ifail, 0,
               "%lld point(s) had no result.\n  All results are written, and %s says why.",
               (long long)found->whole, in_c.name);
        break;
    default:
        REFUSE(NE_INTERNAL_ERROR, found->ifail, 0,
               "%s names no usable instruction set.\n  Constraint: %s.", found->name,
               found->constraint);
    }
}

int s30_refuses_order(const char *function, Nag_OrderType order, NagError *fail)
{
    if (order == Nag_RowMajor || order == Nag_ColMajor)
        return 0;
    REFUSE(NE_BAD_PARAM, 0, 0, "order = %d.\n  Constraint: order = Nag_RowMajor or Nag_ColMajor.",
           (int)order);
    return 1;
}

int s30_refuses_null(const char *function, const s30_array arrays[], NagError *fail)
{
    while (arrays->address != NULL)
        arrays++;
    if (arrays->name != NULL)
        REFUSE(NE_BAD_PARAM, 0, 0, "%s is a null pointer.", arrays->name);
    return arrays->name != NULL;
}
