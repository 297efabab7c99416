/* A host program that loads the library as a plug-in, unloads it, and goes on using FFTW. */
#include "dirtypaper.h"

#include <dlfcn.h>
#include <fftw3.h>

#define SIDE 256
#define CALL(library, name) ((__typeof__ (&(name))) dlsym (library, #name))

static void
search_and_unload (void)
{
    static const guint8 pixels[SIDE * SIDE];
    void *library = dlopen (
        g_test_get_filename (G_TEST_BUILT, "../lib/.libs/libdirtypaper.so", NULL), RTLD_NOW);
    g_assert_nonnull (library);
    DpImage *image = CALL (library, dp_image_new_from_pixels) (pixels, SIDE, SIDE, 1, SIDE, NULL);
    DpKey *key = CALL (library, dp_key_new_default) ();
    DpReading *reading = CALL (library, dp_extract) (image, key, NULL, NULL);
    g_assert_nonnull (reading);
    g_assert_null (CALL (library, dp_reading_get_message) (reading));
    CALL (library, dp_reading_free) (reading);
    CALL (library, dp_key_free) (key);
    CALL (library, dp_image_free) (image);
    g_assert_cmpint (dlclose (library), ==, 0);
}

static void
test_unload (void)
{
    for (int round = 0; round < 2; round++) {
        search_and_unload ();
        float values[] = {1, 2, 3, 4};
        fftwf_plan plan = fftwf_plan_r2r_1d (4, values, values, FFTW_R2HC, FFTW_ESTIMATE);
        fftwf_execute (plan);
        fftwf_destroy_plan (plan);
        g_assert_cmpfloat (values[0], ==, 10);
    }
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/host/unload", test_unload);
    return g_test_run ();
}
