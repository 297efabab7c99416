#include "bench/suites.h"

#include "kit/console.h"

#include <string.h>

/* The attacks on still pictures in github.com/facebookresearch/videoseal. Its turns are
 * anticlockwise, and only a quarter turn changes the canvas. */
static const SuiteGroup videoseal[] = {
    {"none", "none"},
    {"mirror", "mirror"},
    {"rotate", "roll:-5,roll:-10,roll:-30,roll:-45,rotate:-90"},
    {"resize", "resize:0.32:bilinear,resize:0.45:bilinear,resize:0.55:bilinear,"
               "resize:0.63:bilinear,resize:0.71:bilinear,resize:0.77:bilinear,"
               "resize:0.84:bilinear,resize:0.89:bilinear,resize:0.95:bilinear,resize:1:bilinear"},
    {"crop", "cutout:0.32,cutout:0.45,cutout:0.55,cutout:0.63,cutout:0.71,cutout:0.77,cutout:0.84,"
             "cutout:0.89,cutout:0.95,cutout:1"},
    {"perspective", "perspective:0.1,perspective:0.2,perspective:0.3,perspective:0.4,"
                    "perspective:0.5,perspective:0.6,perspective:0.7,perspective:0.8"},
    {"brightness",
     "gain:0.1,gain:0.25,gain:0.5,gain:0.75,gain:1,gain:1.25,gain:1.5,gain:1.75,gain:2"},
    {"contrast", "contrast:0.1,contrast:0.25,contrast:0.5,contrast:0.75,contrast:1,contrast:1.25,"
                 "contrast:1.5,contrast:1.75,contrast:2"},
    {"hue", "hue:-0.4,hue:-0.3,hue:-0.2,hue:-0.1,hue:0,hue:0.1,hue:0.2,hue:0.3,hue:0.4,hue:0.5"},
    {"grey", "grey"},
    {"jpeg", "jpeg:40,jpeg:50,jpeg:60,jpeg:70,jpeg:80,jpeg:90"},
    {"blur", "smooth:3,smooth:5,smooth:9,smooth:13,smooth:17"},
    {"combined",
     "jpeg:40+cutout:0.71+gain:0.5,jpeg:60+cutout:0.71+gain:0.5,jpeg:80+cutout:0.71+gain:0.5"},
};

/* VideoSeal carries 256 bits, at 44.4 dB on full-size photos (arXiv 2510.12812). */
static const Suite suites[] = {
    {"videoseal", "32", "44.4", videoseal, G_N_ELEMENTS (videoseal)},
};

const Suite *
suite_find (const char *name, GError **error)
{
    g_autoptr (GString) choices = g_string_new (NULL);
    for (gsize i = 0; i < G_N_ELEMENTS (suites); i++) {
        if (strcmp (name, suites[i].name) == 0)
            return &suites[i];
        g_string_append_printf (choices, " %s", suites[i].name);
    }
    fail (error, "there is no suite \"%s\"; choose from:%s", name, choices->str);
    return NULL;
}
