/* Stands in for a NAG library that differs from ours in each way that a comparison must report.
 * It gets its prices from our library, at the path OURS. INTEGER is its type of integer. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef _WIN32
#include <windows.h>
#define OUR(name) ((void (*)())(void *)GetProcAddress(LoadLibraryA(OURS), #name))
#define NAME(gfortran, intel) __declspec(dllexport) void intel
#else
#include <dlfcn.h>
#define OUR(name) ((void (*)())dlsym(dlopen(OURS, RTLD_NOW), #name))
#define NAME(gfortran, intel) void gfortran
#endif

typedef double *reals;
#define SIZES INTEGER *m, INTEGER *n
#define MARKET reals t, reals sigma, reals r, reals q, reals p, INTEGER *ldp
#define GREEKS(type)                                                                               \
    type delta, type gamma, type vega, type theta, type rho, type crho, type vanna, type charm,    \
        type speed, type colour, type zomma, type vomma
#define NARROW(integer) &(int){(int)*(integer)}
#define OUR_SIZES NARROW(m), NARROW(n)
#define OUR_MARKET t, sigma, r, q, p, NARROW(ldp)

/* It agrees. */
NAME(s30aaf_, S30AAF)(char *calput, SIZES, reals x, reals s, MARKET, INTEGER *ifail)
{
    int code = (int)*ifail;
    OUR(s30aaf_)(calput, OUR_SIZES, x, s, OUR_MARKET, &code, (size_t)1);
    *ifail = code;
}

/* The second strike's gamma is a millionth too large, and its vomma is NaN. */
NAME(s30abf_, S30ABF)(char *calput, SIZES, reals x, reals s, MARKET, GREEKS(reals), INTEGER *ifail)
{
    int code = 1;
    OUR(s30abf_)(calput, OUR_SIZES, x, s, OUR_MARKET, GREEKS(), &code, (size_t)1);
    if ((*ifail = code) == 0 && *m > 1) {
        gamma[1] *= 1 + 1e-6;
        vomma[1] = NAN;
    }
}

/* It refuses a payout of 0. */
NAME(s30caf_, S30CAF)(char *calput, SIZES, reals x, reals s, reals k, MARKET, INTEGER *ifail)
{
    int code = 1;
    OUR(s30caf_)(calput, OUR_SIZES, x, s, k, OUR_MARKET, &code, (size_t)1);
    *ifail = *k == 0 ? 6 : code;
}

/* A down-and-out's rebate is paid at expiry: it is the discounted rebate less a knock-in's. */
NAME(s30faf_, S30FAF)
(char *calput, char *type, SIZES, reals x, reals s, reals h, reals k, MARKET, INTEGER *ifail)
{
    int code = 1;
    OUR(s30faf_)(calput, type, OUR_SIZES, x, s, h, k, OUR_MARKET, &code, (size_t)1, (size_t)2);
    if ((*ifail = code) != 0 || *m * *n > 1 || type[0] != 'D' || type[1] != 'O')
        return;
    double none = 0, prices[3];
    for (int i = 0; i < 3; i++)
        OUR(s30faf_)(calput, i ? "DI" : "DO", OUR_SIZES, x, s, h, i == 1 ? k : &none, t, sigma, r,
                     q, &prices[i], NARROW(m), &code, (size_t)1, (size_t)2);
    *p = prices[0] + *k * exp(-*r * *t) - (prices[1] - prices[2]);
}

/* It halts for a volatility of 0, whatever IFAIL asks. */
NAME(s30ccf_, S30CCF)(char *calput, SIZES, reals x, reals s, MARKET, INTEGER *ifail)
{
    int code = 1;
    if (*sigma == 0) {
        puts("no volatility");
        exit(3);
    }
    OUR(s30ccf_)(calput, OUR_SIZES, x, s, OUR_MARKET, &code, (size_t)1);
    *ifail = code;
}

NAME(s30baf_, S30BAF)(void) { *(volatile int *)(size_t)8 = 0; }

NAME(s30saf_, S30SAF)(void)
{
    for (volatile int forever = 1; forever;)
        ;
}
