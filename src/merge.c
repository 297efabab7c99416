/* dirtypaper merge: joins the journals of a run's shards. */
#include "commands.h"
#include "kit/journal.h"
#include "kit/options.h"
#include "kit/output.h"

Status
command_merge (char **argv, GError **error)
{
    gboolean force = FALSE;
    g_autoptr (CommandLine) line = command_line_new (
        "OUT JOURNAL...",
        "Joins the journals that the shards of one run wrote. Repeat the run's command with\n"
        "--journal OUT and no --shard: it does any work that is missing, and reports the whole.",
        "Example:\n  dirtypaper merge all.journal shard-*.journal");
    option_flag (line, "force", 0, &force, "Replace OUT if it exists");
    const char *const *operands = command_line_parse (line, argv, 2, G_MAXUINT, error);
    if (!operands || !output_check (operands[0], force, operands + 1, error))
        return STATUS_TROUBLE;

    guint n_items;
    g_autoptr (GString) text = journal_merge (operands + 1, &n_items, error);
    if (!text || !output_write (operands[0], text->str, text->len, force, error))
        return STATUS_TROUBLE;
    note ("%s: finished items: %u", operands[0], n_items);
    return STATUS_DONE;
}
