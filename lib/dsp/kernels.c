#include "dsp/kernels.h"

#include "base/memory.h"

#include <pthread.h>
#include <stdlib.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#define CACHE_LINE_BYTES 64
#define HUGE_PAGE_BYTES (2 << 20)

const DpKernels *
dp_kernels_level (guint index)
{
    const DpKernels *levels[4] = {&dp_kernels_c, &dp_kernels_vector};

#ifdef HAVE_X86
    if (__builtin_cpu_supports ("avx2") && __builtin_cpu_supports ("fma"))
        levels[2] = &dp_kernels_avx2;
    if (__builtin_cpu_supports ("avx512f"))
        levels[3] = &dp_kernels_avx512;
#endif
    return index < G_N_ELEMENTS (levels) ? levels[index] : NULL;
}

const DpKernels *
dp_kernels_up_to (const char *cap)
{
    guint index = 0;

    while (g_strcmp0 (dp_kernels_level (index)->name, cap) != 0 && dp_kernels_level (index + 1))
        index++;
    return dp_kernels_level (index);
}

static const DpKernels *chosen;

static void
choose_level (void)
{
    chosen = dp_kernels_up_to (g_getenv ("DIRTYPAPER_CPU"));
}

const DpKernels *
dp_kernels (void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once (&once, choose_level);
    return chosen;
}

float *
dp_floats_new (gsize n)
{
    gsize unit = n * sizeof (float) < HUGE_PAGE_BYTES ? CACHE_LINE_BYTES : HUGE_PAGE_BYTES;
    gsize bytes = (n * sizeof (float) / unit + 1) * unit;
    float *floats = aligned_alloc (unit, bytes);

    if (!floats)
        g_error ("failed to allocate %" G_GSIZE_FORMAT " bytes", bytes);
    return dp_memory_advise (floats, bytes);
}

guint64
dp_denormals_flush (void)
{
    guint64 mode = 0;

#if defined(__SSE__)
    mode = _mm_getcsr ();
    dp_denormals_restore (mode | 0x8040); /* FTZ and DAZ */
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    dp_denormals_restore (mode | 1 << 24); /* FZ */
#endif
    return mode;
}

void
dp_denormals_restore (G_GNUC_UNUSED guint64 mode)
{
#if defined(__SSE__)
    _mm_setcsr ((guint) mode);
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
#endif
}
