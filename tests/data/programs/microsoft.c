/* A caller for Microsoft's target, by the names that Intel's Fortran uses. It needs no C runtime,
 * and its exit status is 0 if all is well. */
#include <nag.h>

__declspec(dllimport) void S30AAF(const char *, const Integer *, const Integer *, const double *,
                                  const double *, const double *, const double *, const double *,
                                  const double *, double *, const Integer *, Integer *, Charlen);
double X02AJF(void);
__declspec(dllimport) void ExitProcess(unsigned status);
int _fltused; /* which the C runtime would define */

void start(void)
{
    static const double x = 60, s = 55, t = 0.7, sigma = 0.3, r = 0.1, q = 0;
    static const Integer one = 1;
    static NagError fail;
    double price = 0, from_c = 0;
    Integer good = 0, bad = 1;

    S30AAF("C", &one, &one, &x, &s, &t, &sigma, &r, &q, &price, &one, &good, 1);
    S30AAF("C", &one, &one, &x, &s, &t, &q, &r, &q, &price, &one, &bad, 1);
    s30aac(Nag_RowMajor, Nag_Call, 1, 1, &x, s, &t, sigma, r, q, &from_c, &fail);
    ExitProcess(!(price > 5.08085 && price < 5.08095 && from_c == price && good == 0 && bad == 7
                  && X02AJF() == X02AJC));
}
