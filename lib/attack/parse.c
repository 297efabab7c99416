/* The attack language: steps joined by "+" are a chain; chains and presets joined by "," a list. */
#include "attack/step.h"

#include <math.h>
#include <string.h>

#define MAX_STEPS 32
#define MAX_CHAINS 256
#define MAX_QUOTED_BYTES 60

static const DpStepType step_types[] = {
    {.name = "none"},
    {"jpeg", DP_HARM_VALUES, DP_TAKES_INTEGER, NULL, dp_step_jpeg, 1, 100, "a whole quality", "75"},
    {"mozjpeg", DP_HARM_VALUES, DP_TAKES_INTEGER, NULL, dp_step_mozjpeg, 1, 100, "a whole quality",
     "75"},
    {"webp", DP_HARM_VALUES, DP_TAKES_INTEGER, dp_step_webp, NULL, 0, 100, "a whole quality", "75"},
    {"avif", DP_HARM_VALUES, DP_TAKES_INTEGER, dp_step_avif, NULL, 1, 100, "a whole quality", "50"},
    {"noise", DP_HARM_VALUES, DP_TAKES_NUMBER, dp_step_noise, NULL, 0, 255, "a deviation", "5"},
    {"bsc", DP_HARM_BITS, DP_TAKES_NUMBER, NULL, dp_step_bsc, 0, 1, "a probability", "0.05"},
    {"resize", DP_HARM_SCALE, DP_TAKES_NUMBER, dp_step_resize, NULL, 0.001, 16, "a factor", "0.5"},
    {"fit", DP_HARM_SCALE, DP_TAKES_INTEGER, dp_step_fit, NULL, 1, DP_MAX_SIDE,
     "a whole number of pixels", "1080"},
    {"stretch", DP_HARM_SCALE, DP_TAKES_NUMBER, dp_step_stretch, NULL, 0.001, 16, "a factor",
     "1.2"},
    {"gain", DP_HARM_VALUES, DP_TAKES_NUMBER, dp_step_gain, NULL, 0, 255, "a factor", "0.9"},
    {"gamma", DP_HARM_VALUES, DP_TAKES_NUMBER, dp_step_gamma, NULL, 0.01, 100, "a power", "0.8"},
    {"contrast", DP_HARM_VALUES, DP_TAKES_NUMBER, dp_step_contrast, NULL, 0, 255, "a factor",
     "1.5"},
    {"hue", DP_HARM_VALUES, DP_TAKES_NUMBER, dp_step_hue, NULL, -1, 1, "turns", "0.25"},
    {.name = "grey", .harm = DP_HARM_VALUES, .on_pixels = dp_step_grey},
    {.name = "invert", .harm = DP_HARM_WARP, .on_pixels = dp_step_invert},
    {"blur", DP_HARM_VALUES, DP_TAKES_NUMBER, dp_step_blur, NULL, 0, 100, "a deviation", "1"},
    {"smooth", DP_HARM_VALUES, DP_TAKES_ODD, dp_step_smooth, NULL, 1, 601,
     "an odd number of pixels", "9"},
    {"crop", DP_HARM_CUT, DP_TAKES_NUMBER, dp_step_crop, NULL, 0.001, 1, "a share", "0.75"},
    {"cutout", DP_HARM_CUT, DP_TAKES_NUMBER, dp_step_cutout, NULL, 0.03, 1, "a share", "0.71"},
    {"cover", DP_HARM_CUT, DP_TAKES_NUMBER, dp_step_cover, NULL, 0, 1, "a share", "0.1"},
    {"rotate", DP_HARM_WARP, DP_TAKES_NUMBER, dp_step_rotate, NULL, -360, 360, "degrees", "5"},
    {"roll", DP_HARM_WARP, DP_TAKES_NUMBER, dp_step_roll, NULL, -360, 360, "degrees", "30"},
    {"perspective", DP_HARM_WARP, DP_TAKES_NUMBER, dp_step_perspective, NULL, 0, 1, "a strength",
     "0.3"},
    {"paste", DP_HARM_WARP, DP_TAKES_NUMBER, dp_step_paste, NULL, 0.01, 1, "a share", "0.25"},
    {.name = "mirror", .harm = DP_HARM_TURN, .on_pixels = dp_step_mirror},
    {.name = "flatten", DP_HARM_VALUES, DP_TAKES_BACKGROUND, dp_step_flatten},
    {.name = "camera",
     DP_HARM_VALUES | DP_HARM_SCALE | DP_HARM_WARP,
     DP_TAKES_MEDIUM,
     .on_image = dp_step_camera},
};

#define SOCIAL "jpeg:60,webp:75,fit:1080+jpeg:70,resize:0.5+jpeg:75"
#define EDIT SOCIAL ",crop:0.75+resize:0.8+jpeg:75,rotate:5+jpeg:75,gamma:0.8+jpeg:75"
#define WEB                                                                                        \
    EDIT ",fit:400+jpeg:80,fit:640+webp:80,fit:640+stretch:1.25+jpeg:85"                           \
         ",fit:1080+grey+gain:1.05+jpeg:85,cutout:0.85+jpeg:80"

static const struct {
    const char *name, *chains;
} presets[] = {
    {"lossless", "none"}, {"jpeg", "jpeg:75"}, {"social", SOCIAL},
    {"edit", EDIT},       {"web", WEB},        {"camera", EDIT ",camera:screen,camera:print"},
};

static const char *const filter_names[] = {
    [DP_FILTER_LANCZOS] = "lanczos",
    [DP_FILTER_BICUBIC] = "bicubic",
    [DP_FILTER_BILINEAR] = "bilinear",
    [DP_FILTER_BOX] = "box",
};

static const char *
find_preset (const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS (presets); i++)
        if (strcmp (name, presets[i].name) == 0)
            return presets[i].chains;
    return NULL;
}

G_GNUC_PRINTF (3, 4)
static gboolean
refuse (GError **error, const char *text, const char *format, ...)
{
    g_autofree char *start = g_strndup (text, MAX_QUOTED_BYTES);
    g_autofree char *quoted = g_strescape (start, NULL);
    va_list arguments;

    va_start (arguments, format);
    g_autofree char *advice = g_strdup_vprintf (format, arguments);
    va_end (arguments);
    g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "attack \"%s%s\": %s", quoted,
                 strlen (text) > MAX_QUOTED_BYTES ? "..." : "", advice);
    return FALSE;
}

static gboolean
refuse_name (const char *text, GError **error)
{
    g_autoptr (GString) names = g_string_new (NULL);

    if (find_preset (text))
        return refuse (error, text,
                       "a preset is a list, not a step; name one chain, such as "
                       "resize:0.5+jpeg:75");
    if (g_ascii_isdigit (text[0]))
        return refuse (error, text, "no such step; write decimals with a point, as in resize:0.5");
    for (gsize i = 0; i < G_N_ELEMENTS (step_types); i++)
        g_string_append_printf (names, "%s%s", i ? ", " : "", step_types[i].name);
    g_string_append (names, "; the presets are ");
    for (gsize i = 0; i < G_N_ELEMENTS (presets); i++)
        g_string_append_printf (names, "%s%s", i ? ", " : "", presets[i].name);
    return refuse (error, text, "no such step; the steps are %s", names->str);
}

static gboolean
is_of_kind (double value, DpArgument argument)
{
    if (argument == DP_TAKES_ODD)
        return fmod (value, 2) == 1;
    return argument == DP_TAKES_NUMBER || value == floor (value);
}

static gboolean
parse_number (DpStep *step, const char *field, const char *text, GError **error)
{
    const DpStepType *type = step->type;
    char least[G_ASCII_DTOSTR_BUF_SIZE], most[G_ASCII_DTOSTR_BUF_SIZE], *end = NULL;

    if (field && field[strspn (field, "0123456789.-eE")] == '\0')
        step->value = g_ascii_strtod (field, &end);
    if (end && end != field && !*end && step->value >= type->least && step->value <= type->most &&
        is_of_kind (step->value, type->argument))
        return TRUE;
    return refuse (error, text, "%s takes %s from %s to %s, as in %s:%s", type->name, type->meaning,
                   g_ascii_formatd (least, sizeof least, "%.7g", type->least),
                   g_ascii_formatd (most, sizeof most, "%.7g", type->most), type->name,
                   type->example);
}

static gboolean
parse_filter (DpStep *step, const char *field, const char *text, GError **error)
{
    step->names_filter = TRUE;
    for (step->filter = 0; step->filter < G_N_ELEMENTS (filter_names); step->filter++)
        if (strcmp (field, filter_names[step->filter]) == 0)
            return TRUE;
    return refuse (error, text, "the filter is lanczos, bicubic, bilinear or box");
}

static gboolean
parse_step (DpStep *step, const char *text, GError **error)
{
    g_auto (GStrv) fields = g_strsplit (text, ":", 3);

    for (gsize i = 0; i < G_N_ELEMENTS (step_types); i++)
        if (strcmp (fields[0], step_types[i].name) == 0)
            step->type = &step_types[i];
    if (!step->type)
        return refuse_name (text, error);

    if (step->type->argument == DP_TAKES_NOTHING)
        return !fields[1] || refuse (error, text, "%s takes no value", step->type->name);
    if (step->type->argument == DP_TAKES_BACKGROUND) {
        step->value = strcmp (text, "flatten:white") == 0 ? 255 : 0;
        return step->value > 0 || strcmp (text, "flatten:black") == 0 ||
               refuse (error, text, "write flatten:white or flatten:black");
    }
    if (step->type->argument == DP_TAKES_MEDIUM) {
        step->value = strcmp (text, "camera:print") == 0 ? DP_MEDIUM_PRINT : DP_MEDIUM_SCREEN;
        return !fields[1] || step->value == DP_MEDIUM_PRINT ||
               strcmp (text, "camera:screen") == 0 ||
               refuse (error, text, "write camera:screen or camera:print");
    }
    if (!parse_number (step, fields[1], text, error))
        return FALSE;
    if (fields[2] && step->type->harm != DP_HARM_SCALE)
        return refuse (error, text, "%s takes one value, as in %s:%s", step->type->name,
                       step->type->name, step->type->example);
    return !fields[2] || parse_filter (step, fields[2], text, error);
}

DpChain *
dp_chain_parse (const char *text, GError **error)
{
    g_auto (GStrv) texts = g_strsplit (text, "+", MAX_STEPS + 1);
    guint n_steps = g_strv_length (texts);
    g_autoptr (DpChain) chain = g_new0 (DpChain, 1);

    chain->steps = g_array_new (FALSE, FALSE, sizeof (DpStep));
    chain->step_texts = g_ptr_array_new_with_free_func (g_free);
    if (strchr (text, ',')) {
        refuse (error, text,
                "one chain is wanted; join steps with \"+\", and write decimals with "
                "a point");
        return NULL;
    }
    if (n_steps > MAX_STEPS) {
        refuse (error, text, "a chain has at most %d steps", MAX_STEPS);
        return NULL;
    }
    for (guint i = 0; i < MAX (n_steps, 1); i++) {
        DpStep step = {0};
        if (!texts[i] || !*g_strstrip (texts[i])) {
            refuse (error, text, "a step is missing; write \"none\" for no attack");
            return NULL;
        }
        if (!parse_step (&step, texts[i], error))
            return NULL;
        if (step.type->harm) {
            g_array_append_val (chain->steps, step);
            g_ptr_array_add (chain->step_texts, g_strdup (texts[i]));
        }
    }
    chain->text = g_strjoinv ("+", texts);
    return g_steal_pointer (&chain);
}

static gboolean
add_chain (GPtrArray *chains, const char *text, GError **error)
{
    g_autoptr (DpChain) chain = dp_chain_parse (text, error);

    if (chain && !g_ptr_array_find_with_equal_func (chains, chain->text, g_str_equal, NULL))
        g_ptr_array_add (chains, g_steal_pointer (&chain->text));
    return chain != NULL;
}

char **
dp_attack_expand (const char *list, GError **error)
{
    g_auto (GStrv) items = g_strsplit (*list ? list : " ", ",", MAX_CHAINS + 1);
    g_autoptr (GPtrArray) chains = g_ptr_array_new_with_free_func (g_free);

    if (g_strv_length (items) > MAX_CHAINS) {
        refuse (error, list, "a list has at most %d chains", MAX_CHAINS);
        return NULL;
    }
    for (char **item = items; *item; item++) {
        const char *preset = find_preset (g_strstrip (*item));
        g_auto (GStrv) members = preset ? g_strsplit (preset, ",", 0) : NULL;

        if (!preset && !add_chain (chains, *item, error))
            return NULL;
        for (char **member = members; preset && *member; member++)
            add_chain (chains, *member, NULL);
    }
    g_ptr_array_add (chains, NULL);
    return (char **) g_ptr_array_free (g_steal_pointer (&chains), FALSE);
}

GPtrArray *
dp_chains_parse (const char *list, GError **error)
{
    g_auto (GStrv) texts = dp_attack_expand (list, error);
    GPtrArray *chains =
        texts ? g_ptr_array_new_with_free_func ((GDestroyNotify) dp_chain_free) : NULL;

    for (char **text = texts; text && *text; text++)
        g_ptr_array_add (chains, dp_chain_parse (*text, NULL));
    return chains;
}

gboolean
dp_list_covers (const char *list, const char *preset)
{
    g_auto (GStrv) chains = dp_attack_expand (list, NULL), wanted = dp_attack_expand (preset, NULL);

    for (char **chain = wanted; *chain; chain++)
        if (!g_strv_contains ((const char *const *) chains, *chain))
            return FALSE;
    return TRUE;
}
