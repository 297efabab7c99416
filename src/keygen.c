/* dirtypaper keygen: writes a new random key. */
#include "commands.h"
#include "kit/options.h"
#include "kit/output.h"

#include <dirtypaper.h>

#include <string.h>

Status
command_keygen (char **argv, GError **error)
{
    g_autoptr (CommandLine) line = command_line_new (
        "KEYFILE",
        "Writes a new random key to a small text file that only you can read. An existing file\n"
        "is never overwritten.",
        "Example:\n  dirtypaper keygen my.key");
    const char *const *operands = command_line_parse (line, argv, 1, 1, error);
    if (!operands)
        return STATUS_TROUBLE;

    g_autoptr (DpKey) key = dp_key_new_random ();
    g_autoptr (GBytes) content = dp_key_to_data (key);
    if (!output_write_bytes (operands[0], content, OUTPUT_SECRET, error))
        return STATUS_TROUBLE;
    if (strcmp (operands[0], "-") != 0)
        note ("%s: new key. Keep a copy: without it, its marks cannot be read.", operands[0]);
    return STATUS_DONE;
}
