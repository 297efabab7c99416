/* For the tests of pictures. They run in a directory of their own, which starts with one picture
 * like a photo, as photo.png and photo.ppm, and hold the library against public tools. */
#pragma once

#include "image/internal.h"

#define PHOTO_WIDTH 301
#define PHOTO_HEIGHT 203
#define PNG_HEADER_END 33

/* Runs the tests that were added. */
int run_in_scratch (void);

/* Runs a shell command, which must succeed. */
void shell (const char *format, ...) G_GNUC_PRINTF (1, 2);
/* The same, and returns its standard output. */
char *shell_output (const char *format, ...) G_GNUC_PRINTF (1, 2);
/* A path under $DP_SHARED/images; or NULL, and the test is skipped. */
char *find_shared (const char *name);

DpImage *load (const char *path);
void save (const DpImage *image, DpFormat format, const char *path);
GBytes *read_file (const char *path);

/* Over all samples, as 8-bit RGBA; infinite if they are equal. The sizes must be. */
double pixel_psnr (const DpImage *a, const DpImage *b);
/* Noise in low and middle frequencies, as a mark is, for the whole of @image. */
DpPlane *make_change (const DpImage *image, double psnr_db);
/* @image, prepared and painted with a change of 45 dB. */
DpImage *paint (const DpImage *image, DpFormat format, gboolean strip, GPtrArray *notes);
void assert_mentions (const char *text, const char *words);

/* Checks that loading @path fails with @code, and with a message that mentions @words. */
void assert_refused (const char *path, int code, const char *words);

/* Checks that @path decodes to what the PNG @reference holds, with at least @psnr_db. */
void assert_looks_like (const char *path, const char *reference, double psnr_db);
/* Checks what a shell command prints. */
void assert_prints (const char *command, const char *expected);

/* Writes the photo to "in" as a JPEG, and overwrites its frame header from the marker's code on. */
void make_odd_jpeg (const char *options, const char *header, gsize size);
/* Writes the photo to "in" as a PNG with one more chunk, or with another header. */
void make_odd_png (const char *name, const void *data, guint32 size);
/* Writes the photo to @name with every kind of metadata, and its profile to "profile.icc". */
void make_tagged (const char *name);
/* Writes a small RGB profile that a colour engine accepts, with a gamma of 1.8. */
void make_profile (const char *path);
/* Checks the values that exiftool reads from "out" for the tags that make_tagged sets. */
void assert_tags (const char *expected);
/* Skips the test, and returns FALSE, unless the build has the optional @format. */
gboolean has_format (DpFormat format);
/* Paints the file @name into "out", has a public tool check that, and returns the notes. For HEIC,
 * AVIF, JPEG XL and TIFF the tool leaves what it saw in "seen.png". */
char *rewrite_file (const char *name, DpFormat format, gboolean strip);
