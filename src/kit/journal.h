/* A file of finished work, in JSON Lines. The first line says which run it belongs to; each other
 * line is the record of one item, named by its member "item". Lines are only ever appended, so an
 * interruption costs at most the last one. */
#pragma once

#include "kit/record.h"

typedef struct Journal Journal;

/* Opens or creates the journal of the run that @run names, and locks it. */
Journal *journal_open (const char *path, const char *run, GError **error);
void journal_free (Journal *journal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Journal, journal_free)

/* Returns whether an earlier start of this run made the file. */
gboolean journal_is_resumed (const Journal *journal);
/* Returns the record that the file had for @item when it was opened, or NULL. @journal owns it. */
JsonObject *journal_lookup (const Journal *journal, const char *item);
void journal_forget (Journal *journal, const char *item);
gboolean journal_append (Journal *journal, const char *item, JsonObject *record, GError **error);

/* Returns the text of one journal that has the items of all @paths, each once. */
GString *journal_merge (const char *const *paths, guint *n_items, GError **error);
