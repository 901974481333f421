/* Uses ucrt, as a program built by Microsoft's compiler does, and then fails hard. */
#include <nag.h>
#include <windows.h>

typedef void any_function(void);

static any_function *from_ucrt(const char *name)
{
    return (any_function *)GetProcAddress(LoadLibraryA("ucrtbase.dll"), name);
}

static void say(const char *text) { ((int (*)(const char *))from_ucrt("puts"))(text); }

static void at_exit(void) { say("the exit handler ran"); }

int main(void)
{
    double x = 58, t = 0.7, p;
    Integer one = 1, ifail = 0;
    ((int (*)(any_function *))from_ucrt("_crt_atexit"))(at_exit);
    say("buffered output");
    if (getenv("FROM_FORTRAN") != NULL)
        s30aaf_("X", &one, &one, &x, &x, &t, &t, &t, &t, &p, &one, &ifail, 1);
    s30aac(Nag_ColMajor, Nag_Call, 1, 1, &x, 55, &t, -0.3, 0.1, 0, &p, NAGERR_DEFAULT);
    return 0;
}
