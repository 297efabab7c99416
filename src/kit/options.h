/* A subcommand's command line. Arguments pass as bytes, and numbers parse the same in every
 * locale. An option that is not given leaves its variable alone, so set defaults first. */
#pragma once

#include <glib.h>

typedef struct CommandLine CommandLine;

/* @operands and @summary head the --help text; @examples, or NULL, ends it. */
CommandLine *command_line_new (const char *operands, const char *summary, const char *examples);
void command_line_free (CommandLine *line);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (CommandLine, command_line_free)

/* @name has no dashes; @letter may be 0. Texts belong to @line. */
void option_flag (CommandLine *line, const char *name, char letter, gboolean *value,
                  const char *help);
void option_text (CommandLine *line, const char *name, char letter, const char *placeholder,
                  const char **value, const char *help);
/* This option may be repeated. @values becomes a NULL-terminated list. */
void option_texts (CommandLine *line, const char *name, char letter, const char *placeholder,
                   const char *const **values, const char *help);
void option_count (CommandLine *line, const char *name, const char *placeholder, guint64 min,
                   guint64 max, guint64 *value, const char *help);
void option_number (CommandLine *line, const char *name, const char *placeholder, double min,
                    double max, double *value, const char *help);
/* Adds --threads, and sets @n_threads to its default, the number of cores. */
void option_threads (CommandLine *line, guint64 *n_threads);

/* Returns the operands, NULL-terminated and owned by @line. @argv starts with the subcommand's
 * name. --help prints and exits. */
const char *const *command_line_parse (CommandLine *line, char **argv, guint min_operands,
                                       guint max_operands, GError **error);

/* Returns the operand that directly follows the value of the option @name, or NULL. */
const char *command_line_get_next_operand (const CommandLine *line, const char *name);

/* Returns @argv as it would be typed into a shell, program name first. */
char *command_line_quote (char **argv);

/* These parse parts of an option's value. @name, without dashes, goes into the error. */
gboolean parse_count (const char *name, const char *text, guint64 min, guint64 max, guint64 *value,
                      GError **error);
gboolean parse_number (const char *name, const char *text, double min, double max, double *value,
                       GError **error);
