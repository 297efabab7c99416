/* GOption splits the words. It takes every value as a file name, the one type that it neither
 * converts from the locale's encoding nor parses by the locale's rules. */
#include "kit/options.h"

#include "kit/console.h"

#include <dirtypaper.h>
#include <string.h>

#define MAX_THREADS 1024

typedef enum {
    KIND_TEXT,
    KIND_TEXTS,
    KIND_COUNT,
    KIND_NUMBER,
} Kind;

typedef struct {
    Kind kind;
    const char *name;
    gpointer value;
    char **given;
    guint64 min_count, max_count;
    double min, max;
} Option;

struct CommandLine {
    GOptionContext *context;
    GPtrArray *options;
    GArray *entries; /* of GOptionEntry */
    const char *synopsis;
    char **operands;
    GHashTable *next_operands; /* by the name of the option whose value they follow */
};

static void
option_free (gpointer data)
{
    Option *option = data;
    g_strfreev (option->given);
    g_free (option);
}

static void
add_entry (CommandLine *line, GOptionEntry entry)
{
    GOptionEntry entries[] = {entry, {0}};
    g_option_context_add_main_entries (line->context, entries, NULL);
    g_array_append_val (line->entries, entry);
}

CommandLine *
command_line_new (const char *operands, const char *summary, const char *examples)
{
    CommandLine *line = g_new0 (CommandLine, 1);
    line->context = g_option_context_new (operands);
    line->options = g_ptr_array_new_with_free_func (option_free);
    line->entries = g_array_new (FALSE, FALSE, sizeof (GOptionEntry));
    line->next_operands = g_hash_table_new (g_str_hash, g_str_equal);
    line->synopsis = operands;
    g_option_context_set_summary (line->context, summary);
    g_option_context_set_description (line->context, examples);
    add_entry (line, (GOptionEntry){G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY,
                                    &line->operands, NULL, NULL});
    return line;
}

void
command_line_free (CommandLine *line)
{
    g_option_context_free (line->context);
    g_ptr_array_unref (line->options);
    g_array_unref (line->entries);
    g_hash_table_unref (line->next_operands);
    g_strfreev (line->operands);
    g_free (line);
}

void
option_flag (CommandLine *line, const char *name, char letter, gboolean *value, const char *help)
{
    add_entry (line, (GOptionEntry){name, letter, 0, G_OPTION_ARG_NONE, value, help, NULL});
}

static Option *
add_option (CommandLine *line, Kind kind, const char *name, char letter, const char *placeholder,
            gpointer value, const char *help)
{
    Option *option = g_new (Option, 1);
    *option = (Option){.kind = kind, .name = name, .value = value};
    g_ptr_array_add (line->options, option);
    add_entry (line, (GOptionEntry){name, letter, 0, G_OPTION_ARG_FILENAME_ARRAY, &option->given,
                                    help, placeholder});
    return option;
}

void
option_text (CommandLine *line, const char *name, char letter, const char *placeholder,
             const char **value, const char *help)
{
    add_option (line, KIND_TEXT, name, letter, placeholder, (gpointer) value, help);
}

void
option_texts (CommandLine *line, const char *name, char letter, const char *placeholder,
              const char *const **values, const char *help)
{
    add_option (line, KIND_TEXTS, name, letter, placeholder, (gpointer) values, help);
}

void
option_count (CommandLine *line, const char *name, const char *placeholder, guint64 min,
              guint64 max, guint64 *value, const char *help)
{
    Option *option = add_option (line, KIND_COUNT, name, 0, placeholder, value, help);
    option->min_count = min;
    option->max_count = max;
}

void
option_number (CommandLine *line, const char *name, const char *placeholder, double min, double max,
               double *value, const char *help)
{
    Option *option = add_option (line, KIND_NUMBER, name, 0, placeholder, value, help);
    option->min = min;
    option->max = max;
}

void
option_threads (CommandLine *line, guint64 *n_threads)
{
    *n_threads = dp_count_cores ();
    option_count (line, "threads", "N", 1, MAX_THREADS, n_threads, "Use N threads (all cores)");
}

gboolean
parse_count (const char *name, const char *text, guint64 min, guint64 max, guint64 *value,
             GError **error)
{
    if (g_ascii_string_to_unsigned (text, 10, min, max, value, NULL))
        return TRUE;
    return fail (error,
                 "--%s takes a whole number from %" G_GUINT64_FORMAT " to %" G_GUINT64_FORMAT
                 ", not \"%s\"",
                 name, min, max, text);
}

gboolean
parse_number (const char *name, const char *text, double min, double max, double *value,
              GError **error)
{
    char *end;
    double number = g_ascii_strtod (text, &end);
    if (end == text || *end || !(number >= min && number <= max))
        return fail (error, "--%s takes a number from %g to %g, not \"%s\"%s", name, min, max, text,
                     *end == ',' ? "; write decimals with a point" : "");
    *value = number;
    return TRUE;
}

static gboolean
store_option (const Option *option, GError **error)
{
    if (!option->given)
        return TRUE;
    if (option->kind == KIND_TEXTS) {
        *(char ***) option->value = option->given;
        return TRUE;
    }
    const char *text = option->given[0];
    if (option->given[1])
        return fail (error, "--%s is given twice; keep one", option->name);
    if (option->kind == KIND_COUNT)
        return parse_count (option->name, text, option->min_count, option->max_count, option->value,
                            error);
    if (option->kind == KIND_NUMBER)
        return parse_number (option->name, text, option->min, option->max, option->value, error);
    *(const char **) option->value = text;
    return TRUE;
}

/* Finds the option with this @letter, or else the one whose name starts @word, up to any "=". */
static const GOptionEntry *
find_entry (const CommandLine *line, char letter, const char *word)
{
    static const GOptionEntry help = {.long_name = "help", .short_name = 'h'};
    g_autofree char *name = g_strndup (word, strcspn (word, "="));
    for (guint i = 0; i <= line->entries->len; i++) {
        const GOptionEntry *entry = i ? &g_array_index (line->entries, GOptionEntry, i - 1) : &help;
        if (letter ? entry->short_name == letter : *name && strcmp (entry->long_name, name) == 0)
            return entry;
    }
    return NULL;
}

/* Adds a word for each letter of a cluster such as -qmhello, and one for the value that ends it.
 * Returns the last option, and whether it @has_value. */
static const GOptionEntry *
split_cluster (const CommandLine *line, const char *word, GStrvBuilder *words, gboolean *has_value,
               GError **error)
{
    const GOptionEntry *entry = find_entry (line, 0, word + 1);
    if (entry && entry->short_name != 'h') {
        fail (error, "%s needs two dashes, as in --%s", word, entry->long_name);
        return NULL;
    }
    const char *letter = strcmp (word, "-?") == 0 ? "h" : word + 1;
    do {
        if (!(entry = find_entry (line, *letter, ""))) {
            fail (error, "Unknown option %s", word);
            return NULL;
        }
        g_strv_builder_add (words, (char[]){'-', *letter++, '\0'});
    } while (*letter && entry->arg == G_OPTION_ARG_NONE && entry->short_name != 'h');
    *has_value = *letter && entry->arg != G_OPTION_ARG_NONE;
    if (*has_value)
        g_strv_builder_add (words, letter);
    return entry;
}

/* GOption would read -mhello as six options. This splits short options as getopt does. */
static char **
split_words (CommandLine *line, char **argv, GError **error)
{
    g_autoptr (GStrvBuilder) words = g_strv_builder_new ();
    for (; *argv && strcmp (*argv, "--") != 0; argv++) {
        const GOptionEntry *entry = NULL;
        gboolean has_value = strchr (*argv, '=') != NULL;
        if (g_str_has_prefix (*argv, "--"))
            entry = find_entry (line, 0, *argv + 2);
        if (**argv != '-' || !(*argv)[1] || (*argv)[1] == '-')
            g_strv_builder_add (words, *argv);
        else if (!(entry = split_cluster (line, *argv, words, &has_value, error)))
            return NULL;
        if (!entry || entry->arg == G_OPTION_ARG_NONE)
            continue;
        if (!has_value && argv[1])
            g_strv_builder_add (words, *++argv);
        if (argv[1] && *argv[1] != '-')
            g_hash_table_insert (line->next_operands, (gpointer) entry->long_name, argv[1]);
    }
    for (; *argv; argv++)
        g_strv_builder_add (words, *argv);
    return g_strv_builder_end (words);
}

const char *
command_line_get_next_operand (const CommandLine *line, const char *name)
{
    return g_hash_table_lookup (line->next_operands, name);
}

const char *const *
command_line_parse (CommandLine *line, char **argv, guint min_operands, guint max_operands,
                    GError **error)
{
    g_autoptr (GError) cause = NULL;
    g_auto (GStrv) words = split_words (line, argv, &cause);
    if (cause || !g_option_context_parse_strv (line->context, &words, &cause)) {
        fail (error, "%s\nTry \"dirtypaper %s --help\".", cause->message, argv[0]);
        return NULL;
    }
    for (guint i = 0; i < line->options->len; i++)
        if (!store_option (line->options->pdata[i], error))
            return NULL;

    if (!line->operands)
        line->operands = g_new0 (char *, 1);
    guint n_operands = g_strv_length (line->operands);
    if (n_operands < min_operands || n_operands > max_operands) {
        fail (error, "too %s arguments\nUsage: dirtypaper %s [OPTION...] %s",
              n_operands < min_operands ? "few" : "many", argv[0], line->synopsis);
        return NULL;
    }
    return (const char *const *) line->operands;
}

char *
command_line_quote (char **argv)
{
    static const char plain[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "+,-./:=_";
    GString *text = g_string_new ("dirtypaper");
    for (; *argv; argv++) {
        gboolean is_plain = **argv && !(*argv)[strspn (*argv, plain)];
        g_autofree char *word = is_plain ? g_strdup (*argv) : g_shell_quote (*argv);
        g_string_append_printf (text, " %s", word);
    }
    return g_string_free (text, FALSE);
}
