#include "collection.h"

#include "kit/console.h"
#include "picture.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    GPtrArray *paths, *names, *others;
    const char *left_out;
    gboolean (*is_wanted) (const char *path);
} Walk;

gboolean
is_folder (const char *path)
{
    return strcmp (path, "-") != 0 && g_file_test (path, G_FILE_TEST_IS_DIR);
}

char *
resolve_path (const char *path)
{
    char *real = realpath (path, NULL);
    if (real)
        return real;
    g_autofree char *absolute = g_canonicalize_filename (path, NULL);
    g_autofree char *folder = g_path_get_dirname (absolute);
    if (strcmp (folder, absolute) == 0)
        return g_steal_pointer (&absolute);
    g_autofree char *real_folder = resolve_path (folder);
    return g_build_filename (real_folder, strrchr (absolute, '/'), NULL);
}

static void
add_file (Walk *walk, const char *path, const char *name)
{
    g_ptr_array_add (walk->paths, g_strdup (path));
    g_ptr_array_add (walk->names, g_strdup (name));
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
    return strcmp (*(char *const *) a, *(char *const *) b);
}

static void
add_folder (Walk *walk, const char *folder, const char *folder_name)
{
    g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
    if (!dir) {
        add_file (walk, folder, folder_name); /* reading it reports the cause */
        return;
    }
    g_autoptr (GPtrArray) entries = g_ptr_array_new_with_free_func (g_free);
    for (const char *entry; (entry = g_dir_read_name (dir));)
        if (entry[0] != '.')
            g_ptr_array_add (entries, g_strdup (entry));
    g_ptr_array_sort (entries, compare_names);

    for (guint i = 0; i < entries->len; i++) {
        g_autofree char *path = g_build_filename (folder, entries->pdata[i], NULL);
        g_autofree char *name = g_build_filename (folder_name, entries->pdata[i], NULL);
        if (is_folder (path) && !g_file_test (path, G_FILE_TEST_IS_SYMLINK)) {
            g_autofree char *real = resolve_path (path);
            if (g_strcmp0 (real, walk->left_out) != 0)
                add_folder (walk, path, name);
        } else if (g_file_test (path, G_FILE_TEST_IS_REGULAR) && walk->is_wanted (path)) {
            add_file (walk, path, name);
        } else {
            g_ptr_array_add (walk->others, g_strdup (path));
        }
    }
}

static char **
to_strings (GPtrArray *array)
{
    g_ptr_array_add (array, NULL);
    return (char **) g_ptr_array_free (array, FALSE);
}

Collection *
collection_find (const char *const *operands, guint n_operands, const char *left_out,
                 gboolean (*is_wanted) (const char *path))
{
    g_autofree char *real_left_out = left_out ? resolve_path (left_out) : NULL;
    Walk walk = {g_ptr_array_new (), g_ptr_array_new (), g_ptr_array_new (), real_left_out,
                 is_wanted};
    for (guint i = 0; i < n_operands; i++) {
        g_autofree char *name = g_path_get_basename (operands[i]);
        if (is_folder (operands[i]))
            add_folder (&walk, operands[i], "");
        else
            add_file (&walk, operands[i], name);
    }
    Collection *collection = g_new (Collection, 1);
    collection->size = walk.paths->len;
    collection->paths = to_strings (walk.paths);
    collection->names = to_strings (walk.names);
    collection->others = to_strings (walk.others);
    return collection;
}

Collection *
collection_new (const char *const *operands, guint n_operands, const char *left_out,
                gboolean verbose, GError **error)
{
    g_autoptr (Collection) collection =
        collection_find (operands, n_operands, left_out, picture_is_likely);
    guint n_others = g_strv_length (collection->others);
    for (guint i = 0; verbose && i < n_others; i++)
        note ("%s: passed over, as it %s", collection->others[i],
              is_folder (collection->others[i]) ? "is a link to a folder"
                                                : "does not look like a picture");
    if (n_others && !verbose)
        note ("passed over %u file%s that did not look like a picture, such as %s", n_others,
              plural (n_others), collection->others[0]);
    if (collection->size > 0)
        return g_steal_pointer (&collection);
    fail (error, "%s: there are no pictures in this folder", operands[0]);
    return NULL;
}

void
collection_free (Collection *collection)
{
    g_strfreev (collection->paths);
    g_strfreev (collection->names);
    g_strfreev (collection->others);
    g_free (collection);
}
