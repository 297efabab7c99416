#include "decoder.h"

#ifdef HAVE_X86
#include <immintrin.h>

#define N_ROUNDS 500000
#define N_CHAINS 12 /* more than the multipliers times their latency */

/* The empty statement hides the values from the compiler, which would otherwise merge the chains or
 * drop them. */
#define RUN_CHAINS(Vector, fused_multiply_add)                                                     \
    Vector chains[N_CHAINS] = {0}, zero = {0};                                                     \
    for (int round = 0; round < N_ROUNDS; round++) {                                               \
        _Pragma ("GCC unroll 16") for (int i = 0; i < N_CHAINS; i++)                               \
        {                                                                                          \
            Vector sum = fused_multiply_add (zero + 0.3F, zero + 0.7F, chains[i]);                 \
            __asm__ volatile("" : "+v"(sum));                                                      \
            chains[i] = sum;                                                                       \
        }                                                                                          \
    }

__attribute__ ((target ("avx2,fma"))) static void
run_avx2 (G_GNUC_UNUSED gpointer data)
{
    RUN_CHAINS (__m256, _mm256_fmadd_ps);
}

__attribute__ ((target ("avx512f"))) static void
run_avx512 (G_GNUC_UNUSED gpointer data)
{
    RUN_CHAINS (__m512, _mm512_fmadd_ps);
}
#endif

Work
peak_work (G_GNUC_UNUSED const char *level)
{
#ifdef HAVE_X86
    if (g_str_equal (level, "avx2"))
        return (Work){.run = run_avx2, .amount = 8.0 * N_CHAINS * N_ROUNDS};
    if (g_str_equal (level, "avx512"))
        return (Work){.run = run_avx512, .amount = 16.0 * N_CHAINS * N_ROUNDS};
#endif
    return (Work){0};
}
