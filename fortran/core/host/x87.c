/* On x86 the wide kind runs on the x87 unit, whose settings belong to the caller. A caller may have
 * it trap on overflow, though a Greek at a legal bound can rightly be infinite. Windows starts each
 * thread with it rounding to 53 bits. There exp and log run on it too, so a solver that calls them
 * needs the same settings in every thread, or its last bits would depend on the thread. */

#if defined(__x86_64__) || defined(__i386__)

enum { FULL_PRECISION_NO_TRAPS = 0x37F, EXCEPTIONS = 0x3F };

static void set_control(unsigned short control)
{
    __asm__ volatile("fldcw %0" : : "m"(control) : "memory");
}

/* Returns the caller's settings. */
int s30_enter_wide(void)
{
    unsigned short callers;
    __asm__ volatile("fnstcw %0" : "=m"(callers));
    if (callers != FULL_PRECISION_NO_TRAPS)
        set_control(FULL_PRECISION_NO_TRAPS);
    return callers;
}

void s30_leave_wide(int callers)
{
    if (callers == FULL_PRECISION_NO_TRAPS)
        return;
    if ((callers & EXCEPTIONS) != EXCEPTIONS) /* a flag left up would trap at the next operation */
        __asm__ volatile("fnclex");
    set_control((unsigned short)callers);
}

#else

int s30_enter_wide(void) { return 0; }

void s30_leave_wide(int callers) { (void)callers; }

#endif
