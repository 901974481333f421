/* The support routines' C forms. */
#include "errors.h"
#include "identity.h"

void a00aac(void)
{
    char text[IDENTITY_SIZE];
    s30_identify(text);
    printf(" %s\n", text);
    fflush(stdout);
}

Nag_Boolean a00acc(void) { return Nag_TRUE; }

double s15abc(double x) { return s15abf_(&x, &(Integer){1}); }

double s15adc(double x) { return s15adf_(&x, &(Integer){1}); }

void x06aac(Integer num, NagError *fail)
{
    Integer ifail = 1;
    x06aaf_(&num, &ifail);
    s30_fault found = {(int)ifail, ABOUT_INTEGER, num, 0, "NUM", "NUM >= 1"};
    s30_settle(__func__, &found, NULL, fail);
}

Integer x06abc(void) { return x06abf_(); }

Integer x06acc(void) { return x06acf_(); }

Integer x06adc(void) { return x06adf_(); }

Integer x06afc(void) { return x06aff_(); }
