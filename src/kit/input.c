#include "kit/input.h"

#include "kit/console.h"

#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FIRST_ROOM 4096

typedef struct {
    gsize size, room;
    char data[];
} Buffer;

static void
buffer_free (gpointer data)
{
    Buffer *buffer = data;
    if (buffer)
        sodium_memzero (buffer->data, buffer->size);
    g_free (buffer);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Buffer, buffer_free)

/* Frees @old. Unlike realloc, it leaves no copy behind. */
static Buffer *
buffer_grow (Buffer *old, gsize room)
{
    Buffer *buffer = g_try_malloc (sizeof (Buffer) + room);
    if (buffer) {
        buffer->size = old ? old->size : 0;
        buffer->room = room;
        if (old)
            memcpy (buffer->data, old->data, old->size);
    }
    buffer_free (old);
    return buffer;
}

GBytes *
input_read_fd (int fd, const char *name, gsize max_size, const char *what, GError **error)
{
    struct stat file;
    guint64 expected = fstat (fd, &file) == 0 && S_ISREG (file.st_mode) ? file.st_size : 0;
    g_autoptr (Buffer) buffer = NULL;
    while (expected <= max_size) {
        if (!buffer || buffer->size == buffer->room)
            buffer = buffer_grow (buffer, buffer ? 2 * buffer->room : expected + FIRST_ROOM);
        ssize_t count =
            buffer ? read (fd, buffer->data + buffer->size, buffer->room - buffer->size) : -1;
        if (count == 0) {
            Buffer *whole = g_steal_pointer (&buffer);
            whole->data[whole->size] = '\0';
            return g_bytes_new_with_free_func (whole->data, whole->size, buffer_free, whole);
        }
        if (count > 0) {
            buffer->size += count;
            expected = buffer->size;
        } else if (errno != EINTR) {
            fail_errno (error, name, "read");
            return NULL;
        }
    }
    fail (error, "%s: too large for %s; the limit is %" G_GSIZE_FORMAT " bytes", name, what,
          max_size);
    return NULL;
}

GBytes *
input_read (const char *path, gsize max_size, const char *what, GError **error)
{
    static gboolean input_taken;
    if (strcmp (path, "-") == 0) {
        if (g_atomic_int_compare_and_exchange (&input_taken, FALSE, TRUE))
            return input_read_fd (STDIN_FILENO, input_name (path), max_size, what, error);
        fail (error, "standard input can be read only once; name a file for %s", what);
        return NULL;
    }
    int fd = open (path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (fd < 0) {
        fail_errno (error, path, "read");
        return NULL;
    }
    GBytes *content = input_read_fd (fd, path, max_size, what, error);
    close (fd);
    return content;
}

char *
input_stamp (const char *path)
{
    struct stat file;
    if (stat (path, &file) != 0)
        return g_strdup ("");
    return g_strdup_printf ("%" G_GINT64_FORMAT "@%" G_GINT64_FORMAT ".%09ld",
                            (gint64) file.st_size, (gint64) file.st_mtim.tv_sec,
                            file.st_mtim.tv_nsec);
}

const char *
input_name (const char *path)
{
    return strcmp (path, "-") == 0 ? "standard input" : path;
}
