#include "code/catalogue.h"

static const DpCatalogueEntry *const lists[] = {
    dp_tcq_ira_entries,       dp_nested_entries,       dp_tcq_sira_entries,
    dp_vq_ra_entries,         dp_scalar_turbo_entries, dp_binary_entries,
    dp_tcq_ira_best_entries,  dp_multilevel_entries,   dp_family_entries,
    dp_binary_family_entries,
};

const DpCatalogueEntry *
dp_catalogue_entry (guint index)
{
    for (gsize i = 0; i < G_N_ELEMENTS (lists); i++)
        for (const DpCatalogueEntry *entry = lists[i]; entry->name; entry++)
            if (index-- == 0)
                return entry;
    return NULL;
}

const DpCatalogueEntry *
dp_catalogue_find (const char *name)
{
    const DpCatalogueEntry *entry;

    for (guint i = 0; (entry = dp_catalogue_entry (i)); i++)
        if (g_str_equal (entry->name, name))
            break;
    return entry;
}
