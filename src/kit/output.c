/* A file is written under a hidden name beside its place, synced, and then renamed. */
#include "kit/output.h"

#include "kit/console.h"
#include "kit/input.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The handler sets one and reads the other; a writer does the reverse. So either the handler
 * sees the writer and leaves the dying to it, or the writer sees the signal and never starts. */
static atomic_int pending_signal;
static atomic_int n_writers;

static void
on_signal (int number)
{
    pending_signal = number;
    if (n_writers == 0) {
        signal (number, SIG_DFL);
        raise (number);
    }
}

static void
release_signals (void)
{
    n_writers--;
    if (pending_signal)
        on_signal (pending_signal);
    while (pending_signal)
        pause (); /* the last writer ends the process */
}

static void
hold_signals (void)
{
    n_writers++;
    if (pending_signal)
        release_signals ();
}

void
output_init (void)
{
    static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
    for (gsize i = 0; i < G_N_ELEMENTS (fatal); i++)
        if (signal (fatal[i], on_signal) == SIG_IGN)
            signal (fatal[i], SIG_IGN); /* as nohup asks */
    signal (SIGPIPE, SIG_IGN);
    signal (SIGXFSZ, SIG_IGN);
}

gboolean
write_all (int fd, const void *data, gsize size)
{
    for (gsize done = 0; done < size;) {
        ssize_t count = write (fd, (const char *) data + done, size - done);
        if (count < 0 && errno != EINTR)
            return FALSE;
        done += MAX (count, 0);
    }
    return TRUE;
}

static gboolean
is_same_file (const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static gboolean
is_standard_output (const char *path)
{
    struct stat file, output;
    return strcmp (path, "-") == 0 ||
           (stat (path, &file) == 0 && fstat (STDOUT_FILENO, &output) == 0 &&
            is_same_file (&file, &output));
}

static gboolean
is_stream (const struct stat *file)
{
    return S_ISCHR (file->st_mode) || S_ISFIFO (file->st_mode);
}

static gboolean
fail_exists (const char *path, OutputMode mode, GError **error)
{
    return fail (error, "%s: the file exists. %s", path,
                 mode == OUTPUT_SECRET ? "A key is never overwritten; choose another name."
                                       : "Choose another name, or replace it with --force.");
}

static gboolean
check_not_input (const char *path, const struct stat *file, const char *const *inputs,
                 GError **error)
{
    for (; inputs && *inputs; inputs++) {
        struct stat input;
        int failed =
            strcmp (*inputs, "-") == 0 ? fstat (STDIN_FILENO, &input) : stat (*inputs, &input);
        if (!failed && is_same_file (file, &input))
            return fail (
                error, "%s: this is also an input, and would be lost. Choose another name.", path);
    }
    return TRUE;
}

static gboolean
check_absent (const char *path, GError **error)
{
    if (errno != ENOENT || !*path)
        return fail_errno (error, path, "write");
    if (g_file_test (path, G_FILE_TEST_IS_SYMLINK))
        return fail (error, "%s: this link leads nowhere. Remove it, or choose another name.",
                     path);
    g_autofree char *folder = g_path_get_dirname (path);
    return access (folder, W_OK | X_OK) == 0 || fail_errno (error, path, "write");
}

gboolean
output_check (const char *path, OutputMode mode, const char *const *inputs, GError **error)
{
    struct stat file;
    if (strcmp (path, "-") == 0)
        return TRUE;
    if (stat (path, &file) != 0)
        return check_absent (path, error);
    if (is_stream (&file))
        return TRUE;
    if (!S_ISREG (file.st_mode))
        return fail (error, "%s: this is %s. Name a file.", path,
                     S_ISDIR (file.st_mode) ? "a folder" : "a disk or a socket");
    if (!check_not_input (path, &file, inputs, error))
        return FALSE;
    if (is_standard_output (path))
        return TRUE;
    if (mode != OUTPUT_REPLACE)
        return fail_exists (path, mode, error);
    return access (path, W_OK) == 0 || fail_errno (error, path, "write");
}

/* Closes @fd, keeping the errno of whichever failed first. */
static gboolean
close_after (int fd, gboolean written)
{
    int cause = errno;
    gboolean closed = close (fd) == 0;
    if (!written)
        errno = cause;
    return written && closed;
}

static int
rename_exclusively (const char *from, const char *to)
{
#ifdef RENAME_NOREPLACE
    int result = renameat2 (AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE);
    if (result == 0 || errno == EEXIST)
        return result;
#endif
    if (link (from, to) == 0)
        return unlink (from);
    /* Without hard links, the earlier check has to do. */
    return errno == EEXIST ? -1 : rename (from, to);
}

/* Takes over the owner, where that is allowed, and the permissions. If the group changes, it
 * does not get the old one's rights. */
static void
inherit_access (int fd, const struct stat *old)
{
    gboolean same_group =
        fchown (fd, old->st_uid, old->st_gid) == 0 || fchown (fd, (uid_t) -1, old->st_gid) == 0;
    fchmod (fd, old->st_mode & (same_group ? 0777 : 0707));
}

/* @old describes the file that is replaced, if there is one. FALSE leaves the cause in errno. */
static gboolean
write_file (const char *path, const void *data, gsize size, OutputMode mode, const struct stat *old)
{
    g_autofree char *folder = g_path_get_dirname (path);
    g_autofree char *temporary = g_build_filename (folder, ".dirtypaper-XXXXXX", NULL);
    int fd = g_mkstemp_full (temporary, O_WRONLY | O_CLOEXEC,
                             old || mode == OUTPUT_SECRET ? 0600 : 0666);
    if (fd < 0)
        return FALSE;
    if (old)
        inherit_access (fd, old);
    gboolean written = write_all (fd, data, size) && (fsync (fd) == 0 || errno == EINVAL);
    if (close_after (fd, written) &&
        (mode == OUTPUT_REPLACE ? rename : rename_exclusively) (temporary, path) == 0)
        return TRUE;
    int cause = errno;
    unlink (temporary);
    errno = cause;
    return FALSE;
}

gboolean
output_write (const char *path, const void *data, gsize size, OutputMode mode, GError **error)
{
    if (is_standard_output (path)) {
        print_bytes (data, size);
        return print_check (error);
    }
    if (!output_check (path, mode, NULL, error))
        return FALSE;

    struct stat old;
    gboolean exists = stat (path, &old) == 0;
    if (exists && is_stream (&old)) {
        int fd = open (path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
        return (fd >= 0 && close_after (fd, write_all (fd, data, size))) ||
               fail_errno (error, path, "write");
    }

    g_autofree char *target = exists ? realpath (path, NULL) : NULL;
    hold_signals ();
    gboolean written = write_file (target ? target : path, data, size, mode, exists ? &old : NULL);
    if (!written)
        errno == EEXIST ? fail_exists (path, mode, error) : fail_errno (error, path, "write");
    release_signals ();
    return written;
}

gboolean
output_write_bytes (const char *path, GBytes *bytes, OutputMode mode, GError **error)
{
    return output_write (path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), mode,
                         error);
}

gboolean
output_holds (const char *path, GBytes *bytes)
{
    if (!g_file_test (path, G_FILE_TEST_IS_REGULAR))
        return FALSE;
    g_autoptr (GBytes) content = input_read (path, g_bytes_get_size (bytes), "a copy", NULL);
    return content && g_bytes_equal (content, bytes);
}

gboolean
output_make_parents (const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname (path);
    return g_mkdir_with_parents (folder, 0777) == 0 ||
           fail_errno (error, folder, "make the folder");
}
