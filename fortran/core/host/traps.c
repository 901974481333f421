/* The solvers compute every lane of a vector, and discard those that have finished or failed.
 * Such a lane may overflow or divide by zero, which must not stop a caller that traps. So each
 * thread turns any traps off while it prices a tile of a book, or of a solver's grid. */

#if defined(__x86_64__)

#include <xmmintrin.h>

static unsigned get_control(void) { return _mm_getcsr(); }
static void set_control(unsigned control) { _mm_setcsr(control); }
static unsigned without_traps(unsigned control) { return control | _MM_MASK_MASK; }

#elif defined(__aarch64__)

static unsigned get_control(void)
{
    unsigned long long control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    return (unsigned)control;
}

static void set_control(unsigned control)
{
    __asm__ volatile("msr fpcr, %0" : : "r"((unsigned long long)control) : "memory");
}

static unsigned without_traps(unsigned control) { return control & ~0x9F00u; }

#else

static unsigned get_control(void) { return 0; }
static void set_control(unsigned control) { (void)control; }
static unsigned without_traps(unsigned control) { return control; }

#endif

/* Returns the caller's settings. */
int s30_hold_traps(void)
{
    unsigned callers = get_control();
    if (callers != without_traps(callers))
        set_control(without_traps(callers));
    return (int)callers;
}

void s30_restore_traps(int callers)
{
    if ((unsigned)callers != without_traps((unsigned)callers))
        set_control((unsigned)callers);
}
