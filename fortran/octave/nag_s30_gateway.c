/* The MEX gateway behind s30aa.m to s30cd.m: nag_s30_gateway(short name, arguments...).
 * It uses only the public C interface, so it builds against any installed libnag_s30. */
#include <limits.h>
#include <math.h>
#include <stdarg.h>

#include "mex.h"
#include "nag.h"

enum { OUTPUT_COUNT = 13 };

typedef struct {
    const char *name;
    enum { VANILLA, CASH, ASSET } payoff;
    int outputs;
} routine;

typedef struct {
    Nag_CallPut option;
    Integer m, n;
    const double *x, *t;
    double s, k, sigma, r, q;
} arguments;

/* Raises the error NAG:<routine>:<reason>, and does not return. */
static void refuse(const routine *called, const char *reason, const char *format, ...)
{
    char identifier[64], message[600];
    va_list details;
    va_start(details, format);
    vsnprintf(message, sizeof message, format, details);
    va_end(details);
    snprintf(identifier, sizeof identifier, "NAG:%s:%s", called->name, reason);
    mexErrMsgIdAndTxt(identifier, "%s: %s", called->name, message);
}

static void refuse_argument(const routine *called, int ifail, const char *name, const char *need)
{
    char reason[16];
    snprintf(reason, sizeof reason, "ifail%d", ifail);
    refuse(called, reason, "%s%s", name, need);
}

static const routine *find_routine(int count, const mxArray *given[])
{
    static const routine routines[] = {
        {"s30aa", VANILLA, 1}, {"s30ab", VANILLA, OUTPUT_COUNT},
        {"s30ca", CASH, 1},    {"s30cb", CASH, OUTPUT_COUNT},
        {"s30cc", ASSET, 1},   {"s30cd", ASSET, OUTPUT_COUNT}};
    char name[8];
    if (count > 0 && mxIsChar(given[0]) && mxGetString(given[0], name, sizeof name) == 0)
        for (size_t i = 0; i < sizeof routines / sizeof *routines; i++)
            if (strcmp(name, routines[i].name) == 0)
                return &routines[i];
    mexErrMsgIdAndTxt("NAG:gateway:usage", "call s30ab or one of its siblings instead");
    return NULL;
}

static const double *read_vector(const routine *called, int ifail, const char *name,
                                 const mxArray *given)
{
    if (!mxIsNumeric(given) || mxIsComplex(given) || mxIsSparse(given))
        refuse_argument(called, ifail, name, " must be real, numeric and not sparse");
    if (mxGetNumberOfDimensions(given) > 2 || (mxGetM(given) > 1 && mxGetN(given) > 1))
        refuse_argument(called, ifail, name, " must not be a matrix");
    if (mxIsDouble(given))
        return mxGetPr(given);
    mxArray *source = (mxArray *)given, *converted;
    mexCallMATLAB(1, &converted, 1, &source, "double");
    return mxGetPr(converted);
}

static double read_scalar(const routine *called, int ifail, const char *name, const mxArray *given)
{
    const double *values = read_vector(called, ifail, name, given);
    if (mxGetNumberOfElements(given) != 1)
        refuse_argument(called, ifail, name, " must be a scalar");
    return values[0];
}

/* The length of a vector, or the part of it that the pair given for m or n selects. */
static Integer read_size(const routine *called, int ifail, const char *name, const mxArray *vector,
                         const mxArray *given)
{
    double length = (double)mxGetNumberOfElements(vector);
    double size = given == NULL ? length : read_scalar(called, ifail, name, given);
    if (size != floor(size) || size > length || fabs(size) > INT_MAX)
        refuse_argument(called, ifail, name,
                        " must be a 32-bit whole number, at most the length of its vector");
    return (Integer)size;
}

/* Copies the start of a character vector, or of one of MATLAB's double-quoted strings. */
static void read_text(const mxArray *given, char text[], size_t size)
{
    mxArray *characters = (mxArray *)given;
    if (mxIsClass(given, "string")) {
        mxArray *source = characters;
        mexCallMATLAB(1, &characters, 1, &source, "char");
    }
    char *whole = mxIsChar(characters) ? mxArrayToString(characters) : NULL;
    snprintf(text, size, "%s", whole == NULL ? "" : whole);
    mxFree(whole);
}

static Nag_CallPut read_option(const routine *called, const mxArray *given)
{
    char text[2];
    read_text(given, text, sizeof text);
    if (*text == '\0' || strchr("CcPp", *text) == NULL)
        refuse_argument(called, 1, "calput", " must be a string that starts with C or P");
    return *text == 'C' || *text == 'c' ? Nag_Call : Nag_Put;
}

static arguments read_arguments(const routine *called, int count, const mxArray *given[])
{
    int shift = called->payoff == CASH, required = 7 + shift;
    if (count < required || (count - required) % 2 != 0)
        refuse(called, "usage", "takes calput, x, s, %st, sigma, r, q, then name-value pairs",
               shift ? "k, " : "");

    const mxArray *m = NULL, *n = NULL;
    for (int i = required; i < count; i += 2) {
        char name[8];
        read_text(given[i], name, sizeof name);
        if (strlen(name) != 1 || strchr("mMnN", *name) == NULL)
            refuse(called, "usage", "the optional arguments are 'm' and 'n'");
        *(*name == 'm' || *name == 'M' ? &m : &n) = given[i + 1];
    }

    arguments read;
    read.option = read_option(called, given[0]);
    read.m = read_size(called, 2, "m", given[1], m);
    read.n = read_size(called, 3, "n", given[3 + shift], n);
    read.x = read_vector(called, 4, "x", given[1]);
    read.s = read_scalar(called, 5, "s", given[2]);
    read.k = shift ? read_scalar(called, 6, "k", given[3]) : 0.0;
    read.t = read_vector(called, 6 + shift, "t", given[3 + shift]);
    read.sigma = read_scalar(called, 7 + shift, "sigma", given[4 + shift]);
    read.r = read_scalar(called, 8 + shift, "r", given[5 + shift]);
    read.q = read_scalar(called, 9 + shift, "q", given[6 + shift]);
    return read;
}

static void price(const routine *called, arguments a, double *o[], NagError *fail)
{
#define HEAD Nag_ColMajor, a.option, a.m, a.n, a.x, a.s
#define TAIL a.t, a.sigma, a.r, a.q, o[0]
#define GREEKS o[1], o[2], o[3], o[4], o[5], o[6], o[7], o[8], o[9], o[10], o[11], o[12]
    if (called->payoff == CASH && called->outputs == 1)
        s30cac(HEAD, a.k, TAIL, fail);
    else if (called->payoff == CASH)
        s30cbc(HEAD, a.k, TAIL, GREEKS, fail);
    else if (called->outputs == 1)
        (called->payoff == VANILLA ? s30aac : s30ccc)(HEAD, TAIL, fail);
    else
        (called->payoff == VANILLA ? s30abc : s30cdc)(HEAD, TAIL, GREEKS, fail);
}

/* The C message, less its first line and with any index counted from 1. */
static void refuse_failure(const routine *called, const NagError *fail)
{
    const char *text = strstr(fail->message, "On entry");
    char element[64] = "";
    if (fail->code == NE_REAL_ARRAY) {
        snprintf(element, sizeof element, "%.*s(%" NAG_IFMT ")", (int)strcspn(text, "["), text,
                 fail->ival + 1);
        text = strchr(text, ']') + 1;
    }
    refuse_argument(called, abs((int)fail->errnum), element, text);
}

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[])
{
    const routine *called = find_routine(nrhs, prhs);
    if (nlhs > called->outputs + 1)
        refuse(called, "usage", "gives at most %d results", called->outputs + 1);
    arguments read = read_arguments(called, nrhs - 1, prhs + 1);

    mxArray *results[OUTPUT_COUNT + 1];
    double *outputs[OUTPUT_COUNT];
    for (int i = 0; i < called->outputs; i++) {
        results[i] = mxCreateDoubleMatrix(read.m > 0 ? read.m : 0, read.n > 0 ? read.n : 0, mxREAL);
        outputs[i] = mxGetPr(results[i]);
    }
    NagError fail;
    INIT_FAIL(fail);
    price(called, read, outputs, &fail);
    if (fail.code != NE_NOERROR)
        refuse_failure(called, &fail);

    results[called->outputs] = mxCreateNumericMatrix(1, 1, mxINT64_CLASS, mxREAL); /* ifail = 0 */
    for (int i = 0; i < nlhs || i == 0; i++)
        plhs[i] = results[i];
}
