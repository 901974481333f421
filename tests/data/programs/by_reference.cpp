// The Fortran symbols from C++, with scalars by reference as well as by pointer.
extern "C" {
#include <nagmk26.h>
}
#include <nagmk23.h>
#include <nagmk24.h>
#include <nagmk25.h>

int main()
{
    const double x = 60, t = 0.7, s = 55, sigma = 0.3, r = 0.1, q = 0;
    const Integer one = 1;
    const Charlen length = 1;
    double by_reference, by_pointer, barrier, implied;
    Integer ifail = 0, status, unit = 0;

    s30aaf_("C", 1, 1, &x, 55.0, &t, 0.3, 0.1, 0.0, &by_reference, 1, ifail, 1);
    s30aaf_("C", &one, &one, &x, &s, &t, &sigma, &r, &q, &by_pointer, &one, &ifail, length);
    s30faf_("C", "DO", 1, 1, &x, s, 1e-3, 0, &t, sigma, r, 0, &barrier, 1, ifail, 1, 2);
    s30acf_("C", 1, &by_pointer, &x, &s, &t, &r, &implied, 1, &status, ifail, 1);
    x04aaf_(0, unit);
    x06aaf_(3, ifail);
    printf("%.4f %.4f %.4f %.4f ", by_reference, by_pointer, barrier, implied);
    printf("%.4f %.4f %d %d ", s15abf_(1, ifail), s15adf_(1, ifail), (int)unit, (int)x06acf_());

    ifail = 1;
    s30aaf_("C", 1, 1, &x, s, &t, -sigma, r, q, &by_reference, 1, ifail, 1);
    printf("%d\n", (int)ifail);
    return ifail == NE_NO_LICENCE;
}
