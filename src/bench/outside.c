#include "bench/outside.h"

#include "kit/console.h"
#include "kit/hex.h"
#include "kit/input.h"
#include "kit/output.h"
#include "picture.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define PLACEHOLDER "\\{((in|out)(\\.[a-z0-9]+)?|message|hex|text|bytes|bits|key|psnr)\\}"
#define MAX_OUTPUT_BYTES ((gsize) G_MAXINT32)
#define MAX_LOG_BYTES 1000000
#define JPEG_QUALITY 95

typedef struct {
    const Call *call;
    char *folder;
    char *output_path;
    GError *error;
} Scratch;

void
answer_clear (Answer *answer)
{
    g_clear_pointer (&answer->output, g_bytes_unref);
    g_clear_pointer (&answer->complaint, g_free);
}

char **
outside_parse (const char *option, const char *command, GError **error)
{
    g_auto (GStrv) words = NULL;
    if (!g_shell_parse_argv (command, NULL, &words, error)) {
        g_prefix_error (error, "--%s: ", option);
        return NULL;
    }
    g_autofree char *program = g_find_program_in_path (words[0]);
    if (!program)
        fail (error, "--%s: there is no program \"%s\"", option, words[0]);
    else if (!outside_uses (words, "{in"))
        fail (error, "--%s: the command needs {in}, which stands for the picture", option);
    else if (g_strv_contains ((const char *const *) words, "|") ||
             g_strv_contains ((const char *const *) words, ">") ||
             g_strv_contains ((const char *const *) words, "&&"))
        fail (error, "--%s: no shell runs the command. Write: sh -c '... \"$1\" ...' sh {in}",
              option);
    else
        return g_steal_pointer (&words);
    return NULL;
}

gboolean
outside_uses (char *const *words, const char *placeholder)
{
    for (; *words; words++)
        if (strstr (*words, placeholder))
            return TRUE;
    return FALSE;
}

static void
remove_tree (const char *path)
{
    if (unlink (path) == 0)
        return;
    g_autoptr (GDir) dir = g_dir_open (path, 0, NULL);
    for (const char *name; dir && (name = g_dir_read_name (dir));) {
        g_autofree char *child = g_build_filename (path, name, NULL);
        remove_tree (child);
    }
    rmdir (path);
}

static void
scratch_clear (Scratch *scratch)
{
    if (scratch->folder)
        remove_tree (scratch->folder);
    g_free (scratch->folder);
    g_free (scratch->output_path);
    g_clear_error (&scratch->error);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Scratch, scratch_clear)

/* Gives the path for {in...} or {out...}, and writes the picture for the first. */
static char *
place_picture (Scratch *scratch, const char *name)
{
    char *path = g_strconcat (scratch->folder, "/", name, strchr (name, '.') ? "" : ".png", NULL);
    DpFormat format;
    if (g_str_has_prefix (name, "out")) {
        g_free (scratch->output_path);
        scratch->output_path = g_strdup (path);
    } else if (access (path, F_OK) != 0 &&
               picture_choose_format (NULL, path, &format, &scratch->error)) {
        picture_save (scratch->call->image, path, format, JPEG_QUALITY, FALSE, &scratch->error);
    }
    return path;
}

static char *
get_value (Scratch *scratch, const char *name)
{
    const Call *call = scratch->call;
    if (g_str_has_prefix (name, "in") || g_str_has_prefix (name, "out"))
        return place_picture (scratch, name);
    if (strcmp (name, "bytes") == 0 || strcmp (name, "bits") == 0)
        return g_strdup_printf ("%" G_GSIZE_FORMAT, call->n_bytes * (name[1] == 'i' ? 8 : 1));
    if (strcmp (name, "key") == 0)
        return g_strdup_printf ("%u", call->key);
    if (strcmp (name, "psnr") == 0)
        return g_strdup_printf ("%g", call->psnr_db);
    if (!call->message) {
        fail (&scratch->error, "{%s} is for --tool-embed: no other command may see the message",
              name);
        return g_strdup ("");
    }
    if (strcmp (name, "hex") == 0)
        return hex_encode (call->message);
    if (strcmp (name, "text") == 0)
        return g_strndup (g_bytes_get_data (call->message, NULL), g_bytes_get_size (call->message));
    char *path = g_build_filename (scratch->folder, name, NULL);
    output_write_bytes (path, call->message, OUTPUT_REPLACE, &scratch->error);
    return path;
}

static gboolean
fill_placeholder (const GMatchInfo *match, GString *word, gpointer data)
{
    Scratch *scratch = data;
    g_autofree char *name = g_match_info_fetch (match, 1);
    g_autofree char *value = scratch->error ? g_strdup ("") : get_value (scratch, name);
    g_string_append (word, value);
    return FALSE;
}

/* Runs in the child. A timer lasts through exec, and so would the signals that are ignored here. */
static void
prepare_child (gpointer timeout_seconds)
{
    signal (SIGPIPE, SIG_DFL);
    signal (SIGXFSZ, SIG_DFL);
    signal (SIGALRM, SIG_DFL);
    alarm (GPOINTER_TO_UINT (timeout_seconds));
}

static gboolean
spawn_and_wait (char **argv, const char *output_path, const char *log_path, guint timeout_seconds,
                int *status, GError **error)
{
    int output = open (output_path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    int log = open (log_path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    GPid child = 0;
    gboolean started =
        output < 0 || log < 0
            ? fail_errno (error, log_path, "write")
            : g_spawn_async_with_fds (
                  NULL, argv, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, prepare_child,
                  GUINT_TO_POINTER (timeout_seconds), &child, -1, output, log, error);
    if (output >= 0)
        close (output);
    if (log >= 0)
        close (log);
    while (started && waitpid (child, status, 0) < 0)
        if (errno != EINTR)
            return fail_errno (error, argv[0], "wait");
    /* A signal that ends the whole run must not be recorded as a failure of this program. */
    if (started && WIFSIGNALED (*status) &&
        (WTERMSIG (*status) == SIGINT || WTERMSIG (*status) == SIGTERM))
        return fail (error, "%s was interrupted", argv[0]);
    return started;
}

static char *
explain_failure (const char *program, int status, const char *log_path)
{
    if (WIFSIGNALED (status))
        return g_strdup_printf ("%s: %s", program,
                                WTERMSIG (status) == SIGALRM ? "ran past --timeout"
                                                             : g_strsignal (WTERMSIG (status)));
    if (status == 0)
        return g_strdup_printf ("%s wrote no {out}", program);
    g_autoptr (GBytes) log = input_read (log_path, MAX_LOG_BYTES, "a log", NULL);
    g_autofree char *text = g_strchomp (g_strdup (log ? g_bytes_get_data (log, NULL) : ""));
    const char *last_break = strrchr (text, '\n');
    return g_strdup_printf ("%s: exit status %d: %.200s", program, WEXITSTATUS (status),
                            last_break ? last_break + 1 : text);
}

gboolean
outside_run (char *const *words, const Call *call, Answer *answer, GError **error)
{
    g_auto (Scratch) scratch = {call, g_dir_make_tmp ("dirtypaper-XXXXXX", error), NULL, NULL};
    if (!scratch.folder)
        return FALSE;
    g_autoptr (GRegex) placeholder = g_regex_new (PLACEHOLDER, G_REGEX_RAW, 0, NULL);
    g_auto (GStrv) argv = g_new0 (char *, g_strv_length ((char **) words) + 1);
    for (guint i = 0; words[i]; i++)
        argv[i] = g_regex_replace_eval (placeholder, words[i], -1, 0, 0, fill_placeholder, &scratch,
                                        NULL);
    if (scratch.error) {
        g_propagate_error (error, g_steal_pointer (&scratch.error));
        return FALSE;
    }

    g_autofree char *stdout_path = g_build_filename (scratch.folder, "stdout", NULL);
    g_autofree char *log_path = g_build_filename (scratch.folder, "stderr", NULL);
    g_autoptr (GTimer) timer = g_timer_new ();
    int status = 0;
    if (!spawn_and_wait (argv, stdout_path, log_path, call->timeout_seconds, &status, error))
        return FALSE;
    answer->seconds = g_timer_elapsed (timer, NULL);
    if (status == 0)
        answer->output = input_read (scratch.output_path ? scratch.output_path : stdout_path,
                                     MAX_OUTPUT_BYTES, "a result", NULL);
    if (!answer->output)
        answer->complaint = explain_failure (argv[0], status, log_path);
    return TRUE;
}
