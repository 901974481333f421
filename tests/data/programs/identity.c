/* What NAG's manual tells a program to call first, by each of its names. */
#include <nag.h>
#include <naga00.h>

int main(void)
{
    printf("first\n");
    nag_implementation_details();
    nag_info_impl_details();
    a00aaf_();
    return !(nag_licence_query() == Nag_TRUE && nag_info_licence() && a00acf_());
}
