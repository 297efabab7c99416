/* The attack language, and its steps against cjpeg, cwebp and ImageMagick. */
#include "attack/chain.h"
#include "image/support.h"

#include <locale.h>
#include <math.h>

static void
test_presets (void)
{
    g_auto (GStrv) chains =
        dp_attack_expand (" lossless, jpeg ,edit,social, gain:1 + mirror", NULL);
    g_autofree char *joined = g_strjoinv (",", chains);

    g_assert_cmpstr (
        joined, ==,
        "none,jpeg:75,jpeg:60,webp:75,fit:1080+jpeg:70,resize:0.5+jpeg:75,"
        "crop:0.75+resize:0.8+jpeg:75,rotate:5+jpeg:75,gamma:0.8+jpeg:75,gain:1+mirror");
}

static void
test_camera_preset (void)
{
    g_auto (GStrv) preset = dp_attack_expand ("camera", NULL);
    g_auto (GStrv) spelt = dp_attack_expand ("edit,camera:screen,camera:print", NULL);
    g_auto (GStrv) step = dp_attack_expand ("camera+jpeg:75", NULL);

    g_assert_cmpstrv (preset, spelt);
    g_assert_cmpstrv (step, ((const char *[]){"camera+jpeg:75", NULL}));
}

static void
test_refusals (void)
{
    static const char *const cases[][2] = {
        {"", "a step is missing"},
        {"jpeg:75,", "a step is missing"},
        {"mirror++mirror", "a step is missing"},
        {"jpg:75", "\"jpg:75\": no such step; the steps are none, jpeg,"},
        {"jpeg:0", "from 1 to 100, as in jpeg:75"},
        {"jpeg:75.5", "whole"},
        {"jpeg:0x40", "jpeg:75"},
        {"mirror+jpeg", "jpeg takes"},
        {"noise:nan", "noise:5"},
        {"noise:-1", "from 0"},
        {"resize:0", "from 0.001 to 16"},
        {"resize:0,5", "resize:0.5"},
        {"gain:1,5", "with a point"},
        {"resize:50%", "resize:0.5"},
        {"resize:0.5:cubic", "bicubic"},
        {"gain:1:box", "one value"},
        {"mirror:1", "no value"},
        {"flatten", "flatten:white"},
        {"camera:film", "camera:screen or camera:print"},
        {"perspective:1.5", "from 0 to 1"},
        {"smooth:4", "an odd number of pixels from 1 to 601"},
        {"cutout:1.1", "from 0.03 to 1"},
        {"paste:0", "from 0.01 to 1"},
        {"social+mirror", "preset"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autoptr (GError) error = NULL;
        g_assert_null (dp_attack_expand (cases[i][0], &error));
        g_assert_error (error, DP_ERROR, DP_ERROR_INVALID);
        assert_mentions (error->message, cases[i][1]);
    }
}

static void
test_decimal_comma_locale (void)
{
    shell ("mkdir locales; localedef -i de_DE -f ISO-8859-1 locales/comma");
    g_setenv ("LOCPATH", "locales", TRUE);
    g_assert_nonnull (setlocale (LC_NUMERIC, "comma"));
    g_assert_cmpstr (localeconv ()->decimal_point, ==, ",");

    g_autoptr (GError) error = NULL;
    g_autoptr (DpChain) chain = dp_chain_parse ("bsc:0.25", NULL);
    g_assert_cmpfloat (dp_chain_flip_rate (chain), ==, 0.25);
    g_assert_null (dp_chain_parse ("resize:0", &error));
    assert_mentions (error->message, "0.001");
    setlocale (LC_NUMERIC, "C");
    g_unsetenv ("LOCPATH");
}

static void
test_description (void)
{
    g_autoptr (DpChain) chain =
        dp_chain_parse ("rotate:-90+fit:99+bsc:0.1+mirror+resize:2:box+bsc:0.2", NULL);
    g_autoptr (DpChain) upright = dp_chain_without (chain, DP_HARM_TURN);
    g_autoptr (DpChain) cruder = dp_chain_cruder (upright);
    g_autoptr (DpChain) tilted = dp_chain_parse ("none+rotate:5", NULL);

    g_assert_cmpuint (dp_chain_harm (chain), ==, DP_HARM_TURN | DP_HARM_SCALE | DP_HARM_BITS);
    g_assert_cmpuint (dp_chain_harm (tilted), ==, DP_HARM_WARP);
    g_assert_cmpfloat_with_epsilon (dp_chain_flip_rate (chain), 0.1 * 0.8 + 0.9 * 0.2, 1e-12);
    g_assert_cmpstr (dp_chain_text (cruder), ==, "fit:99:bilinear+bsc:0.1+resize:2:box+bsc:0.2");
    g_assert_null (dp_chain_cruder (cruder));
}

static void
test_scale (void)
{
    static const struct {
        const char *chain;
        double scale;
    } cases[] = {
        {"crop:0.25+fit:500", 0.5},    {"stretch:0.75", 0.75},
        {"stretch:2+fit:1000", 0.25},  {"rotate:90+stretch:2+fit:1000", 0.5},
        {"paste:0.25+fit:1000", 0.25}, {"camera:print", 0.54},
        {"cutout:0.5+fit:500", 0.5},
    };

    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autoptr (DpChain) chain = dp_chain_parse (cases[i].chain, NULL);
        g_assert_cmpfloat_with_epsilon (dp_chain_scale (chain, 2000, 1000), cases[i].scale, 1e-12);
    }
}

static void
test_contrast (void)
{
    static const guint8 levels[] = {10, 60, 100, 230}, expected[] = {0, 40, 100, 255};
    g_autoptr (DpImage) image = dp_image_new_from_pixels (levels, 4, 1, 1, 4, NULL);
    g_autoptr (DpImage) attacked = dp_attack (image, "contrast:1.5", 0, NULL);

    g_assert_cmpmem (attacked->pixels->data, 4, expected, 4);
}

#define MAGICK(options)                                                                            \
    "convert photo.png -background white " options " +repage -depth 16 PNG48:out"

static void
test_against_tools (void)
{
    static const struct {
        const char *chain, *command;
        double psnr_db;
    } cases[] = {
        {"none", "cp photo.png out", INFINITY},
        {"jpeg:60", "cjpeg -quality 60 photo.ppm | djpeg | convert - PNG24:out", INFINITY},
        {"webp:75", "cwebp -quiet -q 75 photo.ppm -o x; dwebp -quiet x -o out", INFINITY},
        {"mirror", MAGICK ("-flop"), INFINITY},
        {"rotate:90", MAGICK ("-rotate 90"), INFINITY},
        {"rotate:180", MAGICK ("-rotate 180"), INFINITY},
        {"rotate:-90", MAGICK ("-rotate 270"), INFINITY},
        {"crop:0.75", MAGICK ("-crop 260x175+24+10"), INFINITY},
        {"cover:0.1", MAGICK ("-fill '#141414' -draw 'rectangle 0,162 301,181'"), INFINITY},
        {"fit:1080", "cp photo.png out", INFINITY},
        {"rotate:5", MAGICK ("-rotate 5"), 47},
        {"rotate:-33", MAGICK ("-rotate -33"), 47},
        {"rotate:100", MAGICK ("-rotate 100"), 47},
        {"resize:0.5", MAGICK ("-filter Lanczos -resize 50%"), 70},
        {"resize:1.7", MAGICK ("-filter Lanczos -resize 170%"), 70},
        {"resize:0.8:bilinear", MAGICK ("-filter Triangle -resize 80%"), 70},
        {"resize:0.3:box", MAGICK ("-filter Box -resize 30%"), 55},
        {"fit:100:bicubic", MAGICK ("-filter Catrom -resize 100x100"), 70},
        {"blur:1.5", MAGICK ("-gaussian-blur 0x1.5"), 58},
        {"smooth:3", MAGICK ("-gaussian-blur 1x0.8"), 55},
        {"smooth:17", MAGICK ("-gaussian-blur 8x2.9"), 50},
        {"roll:-30",
         MAGICK ("-virtual-pixel black -filter point -interpolate nearest -distort SRT -30"), 50},
        {"gain:1.3", MAGICK ("-evaluate multiply 1.3"), 58},
        {"gamma:0.8", MAGICK ("-evaluate pow 0.8"), 70},
        {"stretch:1.3", MAGICK ("-filter Lanczos -resize 391x203!"), 70},
        {"stretch:0.6:bilinear", MAGICK ("-filter Triangle -resize 181x203!"), 70},
        {"invert", MAGICK ("-negate"), INFINITY},
        {"grey", MAGICK ("-grayscale Rec601Luma"), 58},
        {"hue:0.25", MAGICK ("-modulate 100,100,150"), 55},
        {"hue:-0.1", MAGICK ("-modulate 100,100,280"), 55},
        {"perspective:0+paste:1+contrast:1+hue:1+cutout:1+roll:0+smooth:1", "cp photo.png out",
         INFINITY},
    };
    g_autoptr (DpImage) photo = load ("photo.png");

    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        shell ("%s", cases[i].command);
        g_autoptr (DpImage) ours = dp_attack (photo, cases[i].chain, 0, NULL);
        g_autoptr (DpImage) theirs = load ("out");
        g_test_message ("%s: %.1f dB", cases[i].chain, pixel_psnr (ours, theirs));
        g_assert_cmpfloat (pixel_psnr (ours, theirs), >=, cases[i].psnr_db);
    }
}

static void
test_alpha (void)
{
    shell ("convert photo.png \\( -size 301x203 radial-gradient: \\) -alpha off -compose "
           "CopyOpacity -composite -background red -alpha background PNG32:faded.png; "
           "convert faded.png -background black -flatten -filter Lanczos -resize 50%% PNG48:out");
    g_autoptr (DpImage) faded = load ("faded.png");
    g_autoptr (DpImage) ours = dp_attack (faded, "resize:0.5+gain:1+flatten:black", 0, NULL);
    g_autoptr (DpImage) theirs = load ("out");
    g_autoptr (DpImage) compressed = dp_attack (faded, "webp:90+jpeg:90", 0, NULL);
    g_autoptr (DpPlane) luma = dp_image_luma (compressed);

    g_assert_cmpfloat (pixel_psnr (ours, theirs), >, 50);
    g_assert_cmpfloat (luma->data[0], ==, 255);
}

static void
test_final_jpeg_is_the_file (void)
{
    g_autoptr (DpImage) photo = load ("photo.png");
    g_autoptr (DpImage) attacked = dp_attack (photo, "jpeg:75", 0, NULL);

    save (attacked, DP_FORMAT_JPEG, "ours.jpg");
    shell ("cjpeg -quality 75 photo.ppm | cmp - ours.jpg");
}

static void
test_noise_is_seeded (void)
{
    g_autoptr (DpImage) photo = load ("photo.png");
    g_autoptr (DpImage) first = dp_attack (photo, "noise:3+noise:4", 7, NULL);
    g_autoptr (DpImage) again = dp_attack (photo, "noise:3+noise:4", 7, NULL);
    g_autoptr (DpImage) other = dp_attack (photo, "noise:3+noise:4", 8, NULL);
    double psnr_db;

    g_assert_true (isinf (pixel_psnr (first, again)));
    g_assert_true (dp_image_compare (photo, first, &psnr_db, NULL, NULL));
    g_assert_cmpfloat_with_epsilon (psnr_db, 20 * log10 (255 / 5.0), 0.1);
    g_assert_true (dp_image_compare (other, first, &psnr_db, NULL, NULL));
    g_assert_cmpfloat_with_epsilon (psnr_db, 20 * log10 (255 / sqrt (50)), 0.1);
}

/* The trial on luma alone must do as much harm as the real thing. */
static void
test_luma_trial (void)
{
    static const char *const chains[] = {"jpeg:60", "webp:75", "resize:0.5+resize:2+fit:301"};
    g_autoptr (DpImage) photo = load ("photo.png");
    g_autoptr (DpPlane) luma = dp_image_luma (photo);

    for (gsize i = 0; i < G_N_ELEMENTS (chains); i++) {
        g_autoptr (DpChain) chain = dp_chain_parse (chains[i], NULL);
        g_autoptr (DpImage) attacked = dp_chain_apply (chain, photo, 0, NULL);
        g_autoptr (DpPlane) real = dp_image_luma (attacked);
        g_autoptr (DpImage) grey = dp_image_new_from_plane (luma, NULL);
        g_autoptr (DpImage) tried = dp_chain_apply (chain, grey, 0, NULL);
        g_autoptr (DpPlane) trial = dp_image_luma (tried);
        g_assert_cmpuint (dp_plane_area (real), ==, dp_plane_area (luma));
        g_assert_cmpfloat_with_epsilon (dp_plane_mse (trial, luma) / dp_plane_mse (real, luma), 1,
                                        0.15);
    }
}

static void
test_absurd_sizes (void)
{
    g_autoptr (DpImage) photo = load ("photo.png");
    g_autoptr (GError) nothing = NULL;
    g_autoptr (GError) huge = NULL;

    g_assert_null (dp_attack (photo, "resize:0.001", 0, &nothing));
    assert_mentions (nothing->message, "would leave nothing of 301x203");
    g_assert_null (dp_attack (photo, "resize:5+resize:16", 0, &huge));
    g_assert_error (huge, DP_ERROR, DP_ERROR_LIMIT);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/attack/presets", test_presets);
    g_test_add_func ("/attack/camera-preset", test_camera_preset);
    g_test_add_func ("/attack/refusals", test_refusals);
    g_test_add_func ("/attack/decimal-comma-locale", test_decimal_comma_locale);
    g_test_add_func ("/attack/description", test_description);
    g_test_add_func ("/attack/scale", test_scale);
    g_test_add_func ("/attack/contrast", test_contrast);
    g_test_add_func ("/attack/against-tools", test_against_tools);
    g_test_add_func ("/attack/alpha", test_alpha);
    g_test_add_func ("/attack/final-jpeg-is-the-file", test_final_jpeg_is_the_file);
    g_test_add_func ("/attack/noise-is-seeded", test_noise_is_seeded);
    g_test_add_func ("/attack/luma-trial", test_luma_trial);
    g_test_add_func ("/attack/absurd-sizes", test_absurd_sizes);
    return run_in_scratch ();
}
