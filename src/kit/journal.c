#include "kit/journal.h"

#include "kit/commit.h"
#include "kit/console.h"
#include "kit/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define MAX_JOURNAL_BYTES G_MAXINT32
#define RUN_MEMBER "dirtypaper_journal"

struct Journal {
    char *path;
    int fd;
    char *run;      /* NULL until a first line is read */
    GTree *records; /* by item */
};

/* Puts "2" before "10". */
static int
compare_items (gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    return strverscmp (a, b);
}

static Journal *
journal_new (const char *path)
{
    Journal *journal = g_new0 (Journal, 1);
    journal->path = g_strdup (path);
    journal->fd = -1;
    journal->records =
        g_tree_new_full (compare_items, NULL, g_free, (GDestroyNotify) json_object_unref);
    return journal;
}

void
journal_free (Journal *journal)
{
    if (journal->fd >= 0)
        close (journal->fd);
    g_tree_unref (journal->records);
    g_free (journal->run);
    g_free (journal->path);
    g_free (journal);
}

static gboolean
load_header (Journal *journal, const char *path, JsonObject *header, GError **error)
{
    const char *run = header ? record_get_text (header, RUN_MEMBER) : NULL;
    if (!run)
        return fail (error, "%s: this is not a journal", path);
    if (!journal->run)
        journal->run = g_strdup (run);
    return strcmp (run, journal->run) == 0 ||
           fail (error,
                 "%s: its run had other options or inputs than that of %s, or another version",
                 path, journal->path);
}

/* Adds the records of @content, and gives the size of its whole lines. */
static gboolean
load (Journal *journal, const char *path, GBytes *content, gsize *whole_size, GError **error)
{
    gsize size;
    const char *text = g_bytes_get_data (content, &size);
    const char *start = text;
    for (guint number = 1;; number++) {
        const char *end = memchr (start, '\n', text + size - start);
        *whole_size = start - text;
        if (!end)
            return number > 1 || size == 0 || load_header (journal, path, NULL, error);
        g_autofree char *line = g_strndup (start, end - start);
        g_autoptr (JsonObject) record = record_parse (line);
        start = end + 1;
        if (number == 1) {
            if (!load_header (journal, path, record, error))
                return FALSE;
            continue;
        }
        char *item = record ? g_strdup (record_get_text (record, "item")) : NULL;
        if (!item)
            return fail (error, "%s: line %u is damaged. Delete it, and its work is done again.",
                         path, number);
        json_object_remove_member (record, "item");
        g_tree_insert (journal->records, item, g_steal_pointer (&record));
    }
}

static GString *
format_header (const char *run)
{
    g_autoptr (JsonObject) header = json_object_new ();
    record_set_text (header, RUN_MEMBER, run);
    GString *text = g_string_new (NULL);
    record_append_json (text, header);
    return text;
}

static gboolean
format_item (gpointer item, gpointer record, gpointer text)
{
    record_set_text (record, "item", item);
    record_append_json (text, record);
    json_object_remove_member (record, "item");
    return FALSE; /* go on, as a GTraverseFunc */
}

static gboolean
append_text (Journal *journal, const GString *text, GError **error)
{
    return write_all (journal->fd, text->str, text->len) ||
           fail_errno (error, journal->path, "write");
}

static gboolean
start (Journal *journal, const char *run, GError **error)
{
    const char *path = journal->path;
    journal->fd = open (path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    if (journal->fd < 0)
        return fail_errno (error, path, "write");
    if (!g_file_test (path, G_FILE_TEST_IS_REGULAR))
        return fail (error, "%s: a journal must be a plain file", path);
    if (flock (journal->fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return fail (error, "%s: another run is using this journal. Give each its own --journal.",
                     path);

    gsize whole_size;
    g_autoptr (GBytes) content =
        input_read_fd (journal->fd, path, MAX_JOURNAL_BYTES, "a journal", error);
    if (!content || !load (journal, path, content, &whole_size, error))
        return FALSE;
    if (journal->run && strcmp (journal->run, run) != 0)
        return fail (error,
                     "%s: this is the journal of a run with other options or inputs, or of "
                     "another version.\n"
                     "Repeat that command, or name another --journal.",
                     path);
    if (ftruncate (journal->fd, (off_t) whole_size) != 0)
        return fail_errno (error, path, "write");
    g_autoptr (GString) header = format_header (run);
    return whole_size > 0 || append_text (journal, header, error);
}

Journal *
journal_open (const char *path, const char *run, GError **error)
{
    g_autoptr (Journal) journal = journal_new (path);
    return start (journal, run, error) ? g_steal_pointer (&journal) : NULL;
}

gboolean
journal_is_resumed (const Journal *journal)
{
    return journal->run != NULL;
}

JsonObject *
journal_lookup (const Journal *journal, const char *item)
{
    return g_tree_lookup (journal->records, item);
}

void
journal_forget (Journal *journal, const char *item)
{
    g_tree_remove (journal->records, item);
}

gboolean
journal_append (Journal *journal, const char *item, JsonObject *record, GError **error)
{
    g_autoptr (GString) line = g_string_new (NULL);
    format_item ((gpointer) item, record, line);
    return append_text (journal, line, error);
}

GString *
journal_merge (const char *const *paths, guint *n_items, GError **error)
{
    g_autoptr (Journal) journal = journal_new (paths[0]);
    for (; *paths; paths++) {
        gsize whole_size;
        g_autoptr (GBytes) content = input_read (*paths, MAX_JOURNAL_BYTES, "a journal", error);
        if (!content || !load (journal, *paths, content, &whole_size, error))
            return NULL;
    }
    if (!journal->run) {
        fail (error, "%s: the journal is empty", journal->path);
        return NULL;
    }
    GString *text = format_header (journal->run);
    g_tree_foreach (journal->records, format_item, text);
    *n_items = g_tree_nnodes (journal->records);
    return text;
}
