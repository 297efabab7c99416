#include "kit/output.h"

#include "kit/commit.h"
#include "kit/console.h"
#include "kit/input.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file that is opened later would take the number of a closed standard stream, and receive its
 * text. A folder takes that number instead, so that reads and writes on it still fail. */
static void
plug_closed_streams (void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl (fd, F_GETFD) < 0)
            open ("/", O_RDONLY);
}

void
output_init (void)
{
    plug_closed_streams ();
    commit_init ();
    signal (SIGPIPE, SIG_IGN);
    signal (SIGXFSZ, SIG_IGN);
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

static char *
stem_of (const char *path)
{
    char *name = g_path_get_basename (path), *dot = strrchr (name, '.');
    if (dot && dot > name)
        *dot = '\0';
    return name;
}

/* Tells whether @name is like "photo-marked" or "marked photo" for the @stem "photo". */
static gboolean
extends_by_a_word (const char *name, const char *stem)
{
    gsize length = strlen (name), n = strlen (stem);
    return length > n && ((g_str_has_prefix (name, stem) && strchr ("-_. ", name[n])) ||
                          (g_str_has_suffix (name, stem) && strchr ("-_. ", name[length - n - 1])));
}

/* A copy is newer than its original, and is often named after it. */
static const char *
find_sign_of_swap (const char *input, const struct stat *in, const char *output,
                   const struct stat *out)
{
    g_autofree char *input_stem = stem_of (input), *output_stem = stem_of (output);
    if (extends_by_a_word (input_stem, output_stem))
        return "is named like a copy of it";
    gboolean is_newer = in->st_mtim.tv_sec != out->st_mtim.tv_sec
                            ? in->st_mtim.tv_sec > out->st_mtim.tv_sec
                            : in->st_mtim.tv_nsec >= out->st_mtim.tv_nsec;
    return is_newer ? "is the newer file" : NULL;
}

gboolean
output_check_order (const char *input, const char *output, OutputMode mode, GError **error)
{
    struct stat in, out;
    gboolean is_taken = output_exists (output) && stat (output, &out) == 0;
    if (strcmp (input, "-") == 0)
        return TRUE;
    if (stat (input, &in) != 0) {
        g_autoptr (GError) cause = NULL;
        fail_errno (&cause, input, "read");
        g_set_error (error, cause->domain, cause->code, "%s%s", cause->message,
                     is_taken ? ".\nThe picture to read comes first, and the file to write last."
                              : "");
        return FALSE;
    }
    if (!is_taken || mode == OUTPUT_REPLACE || !S_ISREG (in.st_mode) || is_same_file (&in, &out))
        return TRUE;
    const char *sign = find_sign_of_swap (input, &in, output, &out);
    return !sign || fail (error,
                          "%s: the file exists. Are the arguments swapped? The input, %s, %s.\n"
                          "The file to write comes last, and --force would destroy what is in it.",
                          output, input, sign);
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
    if (exists && is_stream (&old))
        return commit_in_place (path, data, size) || fail_errno (error, path, "write");

    g_autofree char *target = exists ? realpath (path, NULL) : NULL;
    if (commit_file (target ? target : path, data, size, mode, exists ? &old : NULL))
        return TRUE;
    return errno == EEXIST ? fail_exists (path, mode, error) : fail_errno (error, path, "write");
}

gboolean
output_write_bytes (const char *path, GBytes *bytes, OutputMode mode, GError **error)
{
    return output_write (path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), mode,
                         error);
}

gboolean
output_exists (const char *path)
{
    return !is_standard_output (path) && g_file_test (path, G_FILE_TEST_IS_REGULAR);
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
    if (g_str_has_prefix (path, "~/") && !g_file_test ("~", G_FILE_TEST_IS_DIR))
        return fail (error,
                     "%s: the shell did not expand \"~\", as it was quoted or joined to an option. "
                     "Write $HOME instead.",
                     path);
    return commit_folder (folder) || fail_errno (error, folder, "make the folder");
}
