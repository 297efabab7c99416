/* A file is written beside its place, synced, and then renamed. */
#include "kit/commit.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#define OPEN_FILES "/proc/self/fd"

/* The handler sets pending_signal and reads n_writers; a writer does the reverse. So either the
 * handler sees the writer, which then ends the process, or the writer sees the signal and never
 * starts. */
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
commit_init (void)
{
    static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
    for (gsize i = 0; i < G_N_ELEMENTS (fatal); i++)
        if (signal (fatal[i], on_signal) == SIG_IGN)
            signal (fatal[i], SIG_IGN); /* as nohup asks */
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

/* Where it can, it makes a file with no name yet, of which not even SIGKILL leaves a trace. */
static int
open_temporary (const char *path, mode_t permissions, gboolean *is_named)
{
    *is_named = FALSE;
#ifdef O_TMPFILE
    g_autofree char *folder = g_path_get_dirname (path);
    int fd = access (OPEN_FILES, X_OK) == 0
                 ? open (folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, permissions)
                 : -1;
    if (fd >= 0)
        return fd;
#endif
    *is_named = TRUE;
    return open (path, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, permissions);
}

static gboolean
give_name (int fd, const char *path)
{
    g_autofree char *link = g_strdup_printf (OPEN_FILES "/%d", fd);
    return linkat (AT_FDCWD, link, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

static gboolean
write_file (const char *path, const void *data, gsize size, OutputMode mode, const struct stat *old)
{
    g_autofree char *folder = g_path_get_dirname (path);
    g_autofree char *unique = g_uuid_string_random ();
    g_autofree char *temporary = g_strconcat (folder, "/.dirtypaper-", unique, NULL);
    gboolean is_named;
    int fd = open_temporary (temporary, old || mode == OUTPUT_SECRET ? 0600 : 0666, &is_named);
    if (fd < 0)
        return FALSE;
    if (old)
        inherit_access (fd, old);
    gboolean written = write_all (fd, data, size) && (fsync (fd) == 0 || errno == EINVAL) &&
                       (is_named || give_name (fd, temporary));
    if (close_after (fd, written) &&
        (mode == OUTPUT_REPLACE ? rename : rename_exclusively) (temporary, path) == 0)
        return TRUE;
    int cause = errno;
    unlink (temporary);
    errno = cause;
    return FALSE;
}

gboolean
commit_file (const char *path, const void *data, gsize size, OutputMode mode,
             const struct stat *old)
{
    hold_signals ();
    gboolean written = write_file (path, data, size, mode, old);
    release_signals ();
    return written;
}

gboolean
commit_in_place (const char *path, const void *data, gsize size)
{
    int fd = open (path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    return fd >= 0 && close_after (fd, write_all (fd, data, size));
}
