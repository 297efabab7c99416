#include "kit/heap.h"

#include <limits.h>
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* Work on a picture takes and frees large blocks all the time. By default glibc gives each back to
 * the kernel, and clearing them afresh takes a fifth of the time. In one heap that never shrinks,
 * any thread can reuse them. */
void
heap_init (void)
{
#ifdef __GLIBC__
    mallopt (M_ARENA_MAX, 1);
    mallopt (M_MMAP_MAX, 0);
    mallopt (M_TRIM_THRESHOLD, INT_MAX);
#endif
}
