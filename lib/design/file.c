/* The design file: lines of "key = value" in any order, with comments from # on. */
#include "design/scheme.h"

#include <string.h>

typedef struct {
    const char *key, *value;
    guint line;
} Setting;

static gboolean
fail_at (guint line, GError **error)
{
    g_prefix_error (error, "line %u: ", line);
    return FALSE;
}

/* Works like g_strstrip, for all of Unicode's blanks. */
static char *
trim (char *text)
{
    while (g_unichar_isspace (g_utf8_get_char (text)))
        text = g_utf8_next_char (text);
    for (char *end = strchr (text, 0); end > text; *end = 0) {
        end = g_utf8_prev_char (end);
        if (!g_unichar_isspace (g_utf8_get_char (end)))
            break;
    }
    return text;
}

static const Setting *
find_setting (const GArray *settings, const char *key)
{
    for (guint i = 0; i < settings->len; i++)
        if (g_ascii_strcasecmp (g_array_index (settings, Setting, i).key, key) == 0)
            return &g_array_index (settings, Setting, i);
    return NULL;
}

/* Cuts @text up, and appends what it sets, if anything. */
static gboolean
read_line (char *text, guint line, GArray *settings, GError **error)
{
    text[strcspn (text, "#")] = 0;
    text = trim (text);
    char *equals = strchr (text, '=');

    if (!*text)
        return TRUE;
    if (!equals || settings->len > DP_MAX_FIELDS) {
        g_set_error_literal (error, DP_ERROR, DP_ERROR_INVALID,
                             equals ? "a design does not have so many keys"
                                    : "expected \"key = value\"; a comment starts with #");
        return FALSE;
    }
    *equals = 0;
    Setting setting = {trim (text), trim (equals + 1), line};
    const Setting *earlier = find_setting (settings, setting.key);
    if (earlier) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "%s is also set on line %u; keep one",
                     setting.key, earlier->line);
        return FALSE;
    }
    g_array_append_val (settings, setting);
    return TRUE;
}

static const DpScheme *
find_scheme (const Setting *setting, GError **error)
{
    g_autoptr (GString) names = g_string_new (NULL);

    for (guint i = 0; dp_schemes[i]; i++) {
        if (setting && g_ascii_strcasecmp (setting->value, dp_schemes[i]->name) == 0)
            return dp_schemes[i];
        g_string_append_printf (names, "%s%s", i ? " or " : "", dp_schemes[i]->name);
    }
    if (setting)
        g_set_error (error, DP_ERROR, DP_ERROR_UNSUPPORTED, "line %u: scheme takes %s, not \"%s\"",
                     setting->line, names->str, setting->value);
    else
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                     "not a design: no line sets the scheme, as in \"scheme = %s\"",
                     dp_schemes[0]->name);
    return NULL;
}

static gboolean
apply_settings (DpDesign *design, const GArray *settings, GError **error)
{
    const DpField *fields = design->scheme->fields;

    for (guint i = 0; i < settings->len; i++) {
        const Setting *setting = &g_array_index (settings, Setting, i);
        if (g_ascii_strcasecmp (setting->key, "scheme") != 0 &&
            !dp_scheme_find_field (design->scheme, setting->key, error))
            return fail_at (setting->line, error);
    }
    for (guint i = 0; fields[i].key; i++) {
        const Setting *setting = find_setting (settings, fields[i].key);
        if (setting && !dp_design_set (design, setting->key, setting->value, error))
            return fail_at (setting->line, error);
        if (!setting && fields[i].required) {
            g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "a design for %s needs a line for %s",
                         design->scheme->name, fields[i].key);
            return fail_at (find_setting (settings, "scheme")->line, error);
        }
        design->lines[i] = setting ? setting->line : 0;
    }
    return TRUE;
}

DpDesign *
dp_design_new_from_data (const void *data, gsize size, GError **error)
{
    /* Keys and values are ASCII, so the code page of a comment does not matter. */
    g_autofree char *text = dp_text_decode (data, size, "ISO-8859-1", error);

    if (!text)
        return NULL;
    g_auto (GStrv) lines = g_strsplit (text, "\n", 0);
    g_autoptr (GArray) settings = g_array_new (FALSE, FALSE, sizeof (Setting));
    for (guint i = 0; lines[i]; i++) {
        if (!read_line (lines[i], i + 1, settings, error)) {
            fail_at (i + 1, error);
            return NULL;
        }
    }
    const DpScheme *scheme = find_scheme (find_setting (settings, "scheme"), error);
    g_autoptr (DpDesign) design = scheme ? g_memdup2 (scheme->defaults, scheme->size) : NULL;
    return design && apply_settings (design, settings, error) ? g_steal_pointer (&design) : NULL;
}

char *
dp_design_to_text (const DpDesign *design)
{
    GString *text = g_string_new (NULL);

    g_string_append_printf (text, "scheme = %s\n", design->scheme->name);
    for (const DpField *field = design->scheme->fields; field->key; field++) {
        g_autofree char *value = dp_design_get (design, field->key);
        if (*value)
            g_string_append_printf (text, "%s = %s\n", field->key, value);
    }
    return g_string_free (text, FALSE);
}
