#include "base/memory.h"

#include "base/error.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define HUGE_PAGE_BYTES (2 << 20)

/* The most address space that was ever in use, or was counted on by a check. */
static _Atomic guint64 peak_bytes;

static guint64
address_space_limit (void)
{
    struct rlimit space = {.rlim_cur = RLIM_INFINITY}, data = {.rlim_cur = RLIM_INFINITY};
    getrlimit (RLIMIT_AS, &space);
    getrlimit (RLIMIT_DATA, &data);
    rlim_t limit = MIN (space.rlim_cur, data.rlim_cur);
    return limit == RLIM_INFINITY ? G_MAXUINT64 : limit;
}

static void
note_usage (void)
{
    char pages[64] = "";
    guint64 bytes = 0;
    int fd = open ("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (fd >= 0 && read (fd, pages, sizeof pages - 1) > 0)
        bytes = g_ascii_strtoull (pages, NULL, 10) * sysconf (_SC_PAGESIZE);
    if (fd >= 0)
        close (fd);
    guint64 known = peak_bytes;
    while (known < bytes && !atomic_compare_exchange_weak (&peak_bytes, &known, bytes))
        continue;
}

guint64
dp_memory_spare (void)
{
    guint64 limit = address_space_limit ();
    if (limit == G_MAXUINT64)
        return limit;
    note_usage ();
    return limit - MIN (limit, peak_bytes);
}

gboolean
dp_memory_check (guint64 bytes, const char *work, GError **error)
{
    /* Untouched pages cost nothing, but count against a limit on address space. */
    g_autofree void *trial = bytes < G_MAXSSIZE ? g_try_malloc ((gsize) bytes + 1) : NULL;

    if (!trial) {
        g_set_error (error, DP_ERROR, DP_ERROR_LIMIT,
                     "not enough memory to %s: it takes about %" G_GUINT64_FORMAT " MB", work,
                     bytes / 1000000 + 1);
        dp_error_detail (error, (DpErrorDetails){DP_REMEDY_MORE_MEMORY, .needed = bytes});
    } else if (address_space_limit () != G_MAXUINT64) {
        note_usage (); /* This includes the trial block. */
    }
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
