#include "advice.h"

#include <dirtypaper.h>

static const struct {
    DpRemedy remedy;
    const char *words;
} phrases[] = {
    {DP_REMEDY_SHORTER_MESSAGE, "shorten the message"},
    {DP_REMEDY_HIGHER_QUALITY, "raise --quality"},
    {DP_REMEDY_LOWER_PSNR, "lower --psnr"},
    {DP_REMEDY_OTHER_SCHEME, "try --scheme auto"},
    {DP_REMEDY_LOSSLESS_FORMAT, "write a PNG"},
    {DP_REMEDY_UNMARKED_PICTURE, "mark the original"},
    {DP_REMEDY_LARGER_PICTURE, "use a larger picture"},
};

void
advice_append (GError **error)
{
    if (!error || !*error)
        return;
    guint remedies = dp_error_get_remedies (*error);
    const char *preset = dp_error_get_preset (*error);
    g_autoptr (GPtrArray) ways = g_ptr_array_new_with_free_func (g_free);
    if (preset)
        g_ptr_array_add (ways, g_strconcat ("use --survive ", preset, NULL));
    for (gsize i = 0; i < G_N_ELEMENTS (phrases); i++)
        if (remedies & phrases[i].remedy)
            g_ptr_array_add (ways, g_strdup (phrases[i].words));

    GString *text = g_string_new ((*error)->message);
    for (guint i = 0; i < ways->len; i++) {
        char *way = ways->pdata[i];
        gboolean is_last = i + 1 == ways->len;
        if (i == 0)
            *way = g_ascii_toupper (*way);
        const char *separator = i == 0 ? "\n" : is_last ? ", or " : ", ";
        g_string_append_printf (text, "%s%s%s", separator, way, is_last ? "." : "");
    }
    g_free ((*error)->message);
    (*error)->message = g_string_free (text, FALSE);
}
