/* The pictures that a command line's files and folders stand for. */
#pragma once

#include <glib.h>

typedef struct {
    char **paths;  /* NULL-terminated */
    char **names;  /* each path below the folder that it was found in, or its last part */
    char **others; /* the files in the folders that were not wanted */
    guint size;
} Collection;

/* Files are taken as they are. Folders are searched to any depth, in an order that is the same on
 * every machine, for files that look like pictures. Hidden files, links to folders and the folder
 * @left_out (or NULL) are passed over. Finding nothing is an error. The other files are counted in
 * a notice, or if @verbose, named. */
Collection *collection_new (const char *const *operands, guint n_operands, const char *left_out,
                            gboolean verbose, GError **error);
/* Searches in the same way for another kind of file, and says nothing. */
Collection *collection_find (const char *const *operands, guint n_operands, const char *left_out,
                             gboolean (*is_wanted) (const char *path));
void collection_free (Collection *collection);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Collection, collection_free)

gboolean is_folder (const char *path);
/* Returns the same text for all the ways to name a file, which need not exist. */
char *resolve_path (const char *path);
