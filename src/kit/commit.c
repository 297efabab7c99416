/* A file is written beside its place, synced and renamed, and then its folder is synced. */
#include "kit/commit.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/xattr.h>
#endif

#define OPEN_FILES "/proc/self/fd"
#define MAX_ATTRIBUTE_BYTES 65536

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

#ifdef __linux__
/* Gives @fd the attribute of the file @path, or none if that has none. */
static gboolean
copy_attribute (const char *path, int fd, const char *name)
{
    g_autofree char *value = g_malloc (MAX_ATTRIBUTE_BYTES);
    ssize_t size = getxattr (path, name, value, MAX_ATTRIBUTE_BYTES);
    if (size >= 0)
        return fsetxattr (fd, name, value, size, 0) == 0;
    if (errno == ENODATA)
        fremovexattr (fd, name); /* The new file may have got it from its folder. */
    return errno == ENODATA || errno == ENOTSUP;
}
#endif

/* Takes over the owner, where that is allowed, the permissions and the access control list of the
 * file at @path. If the group changes or the list is lost, the group's rights are dropped. */
static void
inherit_access (int fd, const char *path, const struct stat *old)
{
    gboolean keeps_group =
        fchown (fd, old->st_uid, old->st_gid) == 0 || fchown (fd, (uid_t) -1, old->st_gid) == 0;
#ifdef __linux__
    /* With a list, the group's bits of the mode are its mask, and not the group's own rights. */
    keeps_group &= copy_attribute (path, fd, "system.posix_acl_access");
    copy_attribute (path, fd, "security.selinux");
#endif
    fchmod (fd, old->st_mode & (keeps_group ? 0777 : 0707));
#ifdef __linux__
    /* A change of mode would rewrite this kind of list. */
    if (keeps_group)
        copy_attribute (path, fd, "system.nfs4_acl");
#endif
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

/* Some folders may be written but not opened, and some file systems cannot sync one. */
static gboolean
sync_folder (const char *folder)
{
    int fd = open (folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return fd < 0 || close_after (fd, fsync (fd) == 0 || errno == EINVAL || errno == ENOTSUP);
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
        inherit_access (fd, path, old);
    gboolean written = write_all (fd, data, size) && (fsync (fd) == 0 || errno == EINVAL) &&
                       (is_named || give_name (fd, temporary));
    if (close_after (fd, written) &&
        (mode == OUTPUT_REPLACE ? rename : rename_exclusively) (temporary, path) == 0)
        return sync_folder (folder);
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

gboolean
commit_folder (const char *path)
{
    if (g_file_test (path, G_FILE_TEST_IS_DIR))
        return TRUE;
    g_autofree char *parent = g_path_get_dirname (path);
    if (!g_str_equal (parent, path) && !g_file_test (parent, G_FILE_TEST_EXISTS) &&
        !commit_folder (parent))
        return FALSE;
    if (mkdir (path, 0777) == 0)
        return sync_folder (parent);
    /* Another thread or shard may have made it meanwhile. */
    if (errno == EEXIST && g_file_test (path, G_FILE_TEST_IS_DIR))
        return TRUE;
    errno = errno == EEXIST ? ENOTDIR : errno;
    return FALSE;
}
