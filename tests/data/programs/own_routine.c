/* A program that defines one of NAG's Fortran names itself, on top of the C function. */
#include <nag.h>
#include <stdio.h>

void own_routine(double *price) __asm__("s30aaf_");

void own_routine(double *price)
{
    const double strike = 60, expiry = 0.7;
    s30aac(Nag_ColMajor, Nag_Call, 1, 1, &strike, 55, &expiry, 0.3, 0.1, 0, price, NULL);
}

int main(void)
{
    double price;
    own_routine(&price);
    printf("%.4f\n", price);
    return 0;
}
