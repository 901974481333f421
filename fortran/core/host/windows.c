/* system.h for Windows.
 *
 * MinGW links us to the old C run-time library, msvcrt. Python and Microsoft's compilers use the
 * newer one, ucrt. Each library has its own copy of the environment, its own exit handlers and its
 * own output buffers, so this file passes between the two. */
#include <stdlib.h>
#include <string.h>
#include <windows.h>

#include "system.h"

/* MinGW's omp_get_wtime ticks only every 16 ms, and the rules for threads turn on 2 ms. */
double s30_seconds(void)
{
    LARGE_INTEGER ticks, ticks_a_second;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&ticks_a_second);
    return (double)ticks.QuadPart / (double)ticks_a_second.QuadPart;
}

int s30_is_forked(void) { return 0; }

/* ucrt's _cexit runs the caller's exit handlers, and returns. Then exit runs those of msvcrt. */
void s30_halt(void)
{
    typedef void any_function(void);
    HMODULE ucrt = GetModuleHandleA("ucrtbase.dll");
    if (ucrt != NULL) {
        ((any_function *)GetProcAddress(ucrt, "_cexit"))();
        ((any_function *)GetProcAddress(ucrt, "_flushall"))();
    }
    exit(EXIT_FAILURE);
}

/* msvcrt copied the environment when it was loaded, and misses what the caller has set since, as
 * with Python's os.environ. The priority puts this before libgomp reads its variables. */
__attribute__((constructor(101))) static void refresh_environment(void)
{
    static const char *const names[] = {
        "PYNAG_S30_ISA", "OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "OMP_DYNAMIC",
        "OMP_STACKSIZE", "OMP_WAIT_POLICY", "GOMP_SPINCOUNT",
    };
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        char value[256] = ""; /* an empty value removes the variable */
        if (GetEnvironmentVariableA(names[k], value, sizeof value) < sizeof value)
            _putenv_s(names[k], value);
    }
}

/* Unloading the DLL, as clearing a MEX file would, must not take their code from its workers. */
__attribute__((constructor)) static void stay_loaded(void)
{
    static const char inside_this_dll;
    HMODULE self;
    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                       &inside_this_dll, &self);
}
