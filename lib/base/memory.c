#include "base/memory.h"

#include "dirtypaper.h"

#include <sys/mman.h>

#define HUGE_PAGE_BYTES (2 << 20)

gboolean
dp_memory_check (guint64 bytes, const char *work, GError **error)
{
    /* Untouched pages cost nothing, but count against a limit on address space. */
    g_autofree void *trial = bytes < G_MAXSSIZE ? g_try_malloc ((gsize) bytes + 1) : NULL;

    if (!trial)
        g_set_error (error, DP_ERROR, DP_ERROR_LIMIT,
                     "not enough memory to %s: it takes about %" G_GUINT64_FORMAT " MB", work,
                     bytes / 1000000 + 1);
    return trial != NULL;
}

gpointer
dp_memory_advise (gpointer block, G_GNUC_UNUSED gsize bytes)
{
#ifdef MADV_HUGEPAGE
    gsize skipped = -(guintptr) block % HUGE_PAGE_BYTES;
    if (block && bytes >= skipped + HUGE_PAGE_BYTES)
        madvise ((char *) block + skipped, (bytes - skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES,
                 MADV_HUGEPAGE);
#endif
    return block;
}
