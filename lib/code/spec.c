#include "code/codec.h"

const char *
dp_code_spec_list (guint index)
{
    const DpCatalogueEntry *entry = dp_catalogue_entry (index);
    return entry ? entry->name : NULL;
}

DpCodeSpec *
dp_code_spec_new (const char *name, GError **error)
{
    const DpCatalogueEntry *entry = dp_catalogue_find (name);

    if (!entry) {
        g_autoptr (GString) names = g_string_new (NULL);
        for (guint i = 0; dp_code_spec_list (i); i++)
            g_string_append_printf (names, "%s%s", i ? ", " : "", dp_code_spec_list (i));
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "there is no code \"%s\"; there are %s",
                     name, names->str);
        return NULL;
    }
    DpCodeSpec *spec = g_new0 (DpCodeSpec, 1);
    spec->entry = *entry;
    return spec;
}

void
dp_code_spec_free (DpCodeSpec *spec)
{
    if (spec)
        g_free (spec->own_design);
    g_free (spec);
}

const char *
dp_code_spec_get_name (const DpCodeSpec *spec)
{
    return spec->entry.name;
}

const char *
dp_code_spec_get_description (const DpCodeSpec *spec)
{
    return spec->entry.description;
}

gsize
dp_code_spec_get_k (const DpCodeSpec *spec)
{
    return spec->entry.k;
}

gsize
dp_code_spec_get_n (const DpCodeSpec *spec)
{
    return spec->entry.n;
}

double
dp_code_spec_get_published_snr_db (const DpCodeSpec *spec)
{
    return spec->entry.snr_db;
}
