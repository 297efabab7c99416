#include "image/dynamic.h"

#include "image/errors.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

/* Returns the loader's complaint, or NULL. */
static char *
resolve (const DpLibrary *library)
{
    void *handle = dlopen (library->soname, RTLD_LAZY | RTLD_LOCAL);

    if (!handle)
        return g_strdup (dlerror ());
    for (const DpSymbol *symbol = library->symbols; symbol->name; symbol++) {
        void *function = dlsym (handle, symbol->name);
        if (!function)
            return g_strdup_printf ("%s is too old to have %s", library->soname, symbol->name);
        memcpy (symbol->pointer, &function, sizeof function);
    }
    if (library->start)
        library->start ();
    return NULL;
}

gboolean
dp_library_load (DpLibrary *library, const char *format_name, GError **error)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

    pthread_mutex_lock (&lock);
    if (!library->was_tried)
        library->failure = resolve (library);
    library->was_tried = TRUE;
    pthread_mutex_unlock (&lock);
    return !library->failure ||
           dp_image_fail (error, DP_ERROR_UNSUPPORTED,
                          "%s files need %s, which could not be loaded (%s); install it, or use "
                          "PNG or JPEG",
                          format_name, library->name, library->failure);
}
