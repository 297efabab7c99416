/* Attack lists: whatever expands must parse again to itself, and run or be refused. */
#include "attack/step.h"
#include "fuzz.h"

#define SIDE 12
#define MAX_GROWTH 8

static gboolean
stays_small (const DpChain *chain)
{
    double growth = 1;

    for (guint i = 0; i < chain->steps->len; i++) {
        const DpStep *step = &g_array_index (chain->steps, DpStep, i);
        if (step->type->on_pixels == dp_step_resize || step->type->on_pixels == dp_step_stretch)
            growth *= MAX (step->value, 1);
        else if (step->type->on_pixels == dp_step_paste)
            growth /= step->value;
        else if (step->type->on_image == dp_step_camera)
            return FALSE;
        else if (step->type->on_pixels == dp_step_rotate)
            growth *= 1.5;
    }
    return growth <= MAX_GROWTH;
}

static void
try_chain (const char *text, const DpImage *image)
{
    g_autoptr (DpChain) chain = dp_chain_parse (text, NULL);
    g_autoptr (GError) error = NULL;

    g_assert_nonnull (chain);
    g_assert_cmpstr (dp_chain_text (chain), ==, text);
    g_autoptr (DpChain) upright = dp_chain_without (chain, DP_HARM_TURN);
    g_autoptr (DpChain) cruder = dp_chain_cruder (chain);
    g_assert_cmpuint (dp_chain_harm (upright), ==, dp_chain_harm (chain) & ~DP_HARM_TURN);
    g_assert_true (!cruder || dp_chain_harm (cruder) == dp_chain_harm (chain));

    if (stays_small (chain)) {
        g_autoptr (DpImage) attacked = dp_chain_apply (chain, image, 1, &error);
        g_assert_true (!attacked != !error);
    }
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
    g_autofree char *list = size ? g_strndup ((const char *) data, size) : g_strdup ("");
    g_autoptr (GError) error = NULL;
    g_auto (GStrv) chains = dp_attack_expand (list, &error);
    guint8 pixels[SIDE * SIDE * 4];

    if (!chains) {
        g_assert_true (g_utf8_validate (error->message, -1, NULL));
        return 0;
    }
    for (size_t i = 0; i < sizeof pixels; i++)
        pixels[i] = (guint8) (i * i);
    g_autoptr (DpImage) image =
        dp_image_new_from_pixels (pixels, SIDE, SIDE - 3, size % 4 + 1, sizeof pixels / SIDE, NULL);
    for (char **chain = chains; *chain; chain++)
        try_chain (*chain, image);
    return 0;
}
