/* These mirror s30_host.f90. Each instruction set includes those before it. */
enum { ISA_REFUSED, ISA_GENERIC, ISA_AVX2, ISA_AVX512 };

/* The best instruction set that both the CPU and the operating system support. */
int s30_best_isa(void);
