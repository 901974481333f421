/* Asks the CPU itself what it has. __builtin_cpu_supports would be shorter, but on macOS clang's
 * needs a symbol of its own run-time library, which gfortran does not link. */
#include "cpu.h"

#if defined(__x86_64__)
#include <cpuid.h>

/* The bits of XCR0 that say which registers the operating system saves when it switches threads. */
enum { SAVES_256_BITS = 0x06, SAVES_512_BITS = 0xE6 };

static int has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

static unsigned saved_registers(void)
{
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}

int s30_best_isa(void)
{
    unsigned eax, ebx, ecx, edx;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !has_all(ecx, bit_OSXSAVE | bit_AVX | bit_FMA))
        return ISA_GENERIC;
    unsigned saved = saved_registers();
    if (!__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) || !has_all(ebx, bit_AVX2)
        || !has_all(saved, SAVES_256_BITS))
        return ISA_GENERIC;
    unsigned avx512 = bit_AVX512F | bit_AVX512DQ | bit_AVX512VL | bit_AVX512BW;
    return has_all(ebx, avx512) && has_all(saved, SAVES_512_BITS) ? ISA_AVX512 : ISA_AVX2;
}

#else

int s30_best_isa(void) { return ISA_GENERIC; }

#endif
