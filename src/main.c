/* Picks the subcommand, and turns its outcome into a message and an exit status.
 *
 * The program never calls setlocale: its numbers, and the bytes of its arguments and output, are
 * the same in every locale. */
#include "commands.h"
#include "kit/heap.h"
#include "kit/output.h"

#include <dirtypaper.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *name;
    Status (*run) (char **argv, GError **error);
    const char *summary;
} Command;

static const Command commands[] = {
    {"keygen", command_keygen, "Make a new key"},
    {"embed", command_embed, "Hide a message in a picture, and prove that it reads back"},
    {"extract", command_extract, "Read the message in a picture"},
    {"trace", command_trace, "Name the copies that a found picture was made from"},
    {"capacity", command_capacity, "Tell how many bytes a picture holds"},
    {"attack", command_attack, "Damage a picture by a chain of attacks"},
    {"bench", command_bench, "Measure what survives what, on your own pictures"},
    {"sim", command_sim, "Measure the error rates of a code"},
    {"design", command_design, "Design a code, and draw its EXIT chart"},
    {"merge", command_merge, "Join the journals of a sharded run"},
};

static char *
describe_usage (void)
{
    GString *text = g_string_new ("Usage: dirtypaper COMMAND [OPTION...] [ARGUMENT...]\n\n"
                                  "Hides a message in a picture, and reads it back from a damaged "
                                  "copy.\n\nCommands:\n");
    for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
        g_string_append_printf (text, "  %-10s %s\n", commands[i].name, commands[i].summary);
    g_string_append (text, "\n\"dirtypaper COMMAND --help\" lists a command's options, and "
                           "--version gives the version.\n"
                           "Exit status: 0 done; 1 no mark, or the message does not fit; "
                           "2 trouble.\n");
    return g_string_free (text, FALSE);
}

static Status
run_command (char **argv, GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS (commands); i++) {
        if (strcmp (argv[0], commands[i].name) == 0) {
            g_autofree char *full_name = g_strconcat ("dirtypaper ", argv[0], NULL);
            g_set_prgname (full_name);
            return commands[i].run (argv, error);
        }
    }
    fail (error, "there is no command \"%s\"\nTry \"dirtypaper --help\".", argv[0]);
    return STATUS_TROUBLE;
}

/* It is one write, so that a reader of the first line alone does not break the pipe. */
static void
print_version (void)
{
    g_autoptr (GString) text = g_string_new (NULL);
    g_string_append_printf (text, "dirtypaper %s\n", dp_version ());
    for (DpFormat format = DP_FORMAT_PNG; dp_format_get_name (format); format++) {
        g_autofree char *library = dp_format_describe_library (format);
        const char *use = dp_format_can_write (format, NULL)  ? "read and written"
                          : dp_format_can_read (format, NULL) ? "read"
                                                              : "not available";
        g_string_append_printf (text, "  %-8s %s%s%s%s\n", dp_format_get_name (format), use,
                                library ? " (" : "", library ? library : "", library ? ")" : "");
    }
    print_bytes (text->str, text->len);
}

static Status
dispatch (char **argv, GError **error)
{
    g_autofree char *usage = describe_usage ();
    if (!argv[0]) {
        fputs (usage, stderr);
        return STATUS_TROUBLE;
    }
    if (strcmp (argv[0], "--version") == 0) {
        print_version ();
        return STATUS_DONE;
    }
    if (!g_strv_contains ((const char *const[]){"help", "--help", "-h", NULL}, argv[0]))
        return run_command (argv, error);
    if (argv[1])
        return run_command ((char *[]){argv[1], (char[]){"--help"}, NULL}, error);
    print_result ("%s", usage);
    return STATUS_DONE;
}

/* GOption's --help would come out in the C locale's ASCII, with "?" for its ellipsis. */
static void
print_help (const char *text)
{
    g_autoptr (GString) ascii = g_string_new (text);
    g_string_replace (ascii, "\u2026", "...", 0);
    print_bytes (ascii->str, ascii->len);
    /* GOption would go on to exit with 0. */
    g_autoptr (GError) error = NULL;
    if (!print_check (&error)) {
        note ("%s", error->message);
        exit (STATUS_TROUBLE);
    }
}

/* GLib aborts when an allocation fails that no estimate foresaw. No output is half written then,
 * so it is trouble like any other. */
static void
handle_fatal_error (const char *domain, GLogLevelFlags level, const char *message, gpointer data)
{
    if (!strstr (message, "failed to allocate")) {
        g_log_default_handler (domain, level, message, data);
        return;
    }
    fputs ("dirtypaper: not enough memory. Raise the limit, or try fewer --threads.\n", stderr);
    _exit (STATUS_TROUBLE);
}

int
main (int argc, char **argv)
{
    g_autoptr (GError) error = NULL;
    heap_init ();
    output_init ();
    g_set_print_handler (print_help);
    g_log_set_handler ("GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL, handle_fatal_error, NULL);
    g_log_set_handler ("dirtypaper", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL, handle_fatal_error,
                       NULL);
    Status status = dispatch (argv + MIN (argc, 1), &error);
    if (!error && print_check (&error))
        return status;
    note ("%s", error->message);
    return status_of_error (error);
}
