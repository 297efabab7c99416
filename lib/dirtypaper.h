/* libdirtypaper: hides a message in a picture, and reads it back from a damaged copy.
 *
 * Objects are opaque and own what they hold. The library never prints, exits or keeps settings
 * in globals, and any number of threads may share an object through const pointers. A function
 * that takes a GError returns NULL or FALSE when it sets one. Every _free function accepts NULL,
 * and NULL options mean the defaults.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef DIRTYPAPER_H
#define DIRTYPAPER_H

#include <glib.h>

G_BEGIN_DECLS

#define DP_API __attribute__ ((visibility ("default")))

/* The library's version, such as "1.2.0". */
DP_API const char *dp_version (void);

/* The cores that the calling thread may run on, which is what 0 threads means in any options. */
DP_API guint dp_count_cores (void);

/* ---- Errors ---- */

#define DP_ERROR (dp_error_quark ())
DP_API GQuark dp_error_quark (void);

/* A failure of the file system comes in G_FILE_ERROR instead. Later versions may add codes. */
typedef enum {
    DP_ERROR_INVALID = 1,     /* an argument makes no sense */
    DP_ERROR_CORRUPT = 2,     /* damaged or truncated input */
    DP_ERROR_UNSUPPORTED = 3, /* valid input of a kind that is not handled */
    DP_ERROR_LIMIT = 4,       /* past a stated limit, or out of memory */
    DP_ERROR_NO_ROOM = 5,     /* the message does not fit; dp_error_get_capacity says what would */
    DP_ERROR_CANCELLED = 6,   /* a DpProgressFunc returned FALSE */
} DpError;

/* What a caller can change to get past an error. Later versions may add flags. */
typedef enum {
    DP_REMEDY_SHORTER_MESSAGE = 1 << 0,
    DP_REMEDY_LOWER_PSNR = 1 << 1,
    DP_REMEDY_MILDER_ATTACKS = 1 << 2,
    DP_REMEDY_OTHER_SCHEME = 1 << 3,
    DP_REMEDY_HIGHER_QUALITY = 1 << 4,
    DP_REMEDY_LOSSLESS_FORMAT = 1 << 5,
    DP_REMEDY_UNMARKED_PICTURE = 1 << 6, /* mark the picture that has no earlier mark */
    DP_REMEDY_LARGER_PICTURE = 1 << 7,
    DP_REMEDY_MORE_MEMORY = 1 << 8,
    DP_REMEDY_HIGHER_MAX_PIXELS = 1 << 9, /* see dp_load_options_set_max_pixels */
} DpRemedy;

/* These take any error, or a copy of it, and give 0 or NULL if it has no such detail. */

/* The DpRemedy flags that may help. */
DP_API guint dp_error_get_remedies (const GError *error);
/* With DP_REMEDY_SHORTER_MESSAGE, a size of message in bytes that would be accepted. */
DP_API gsize dp_error_get_capacity (const GError *error);
/* With DP_REMEDY_MILDER_ATTACKS, the toughest milder preset that the message
 * survives. The string is static. */
DP_API const char *dp_error_get_preset (const GError *error);
/* With DP_REMEDY_MORE_MEMORY, the bytes that the work takes; with DP_REMEDY_HIGHER_MAX_PIXELS, the
 * picture's pixels. */
DP_API guint64 dp_error_get_needed (const GError *error);

/* ---- Progress ---- */

/* Hears how far a call has come. @done is an estimate from 0 to 1, and never falls. @stage is a
 * static word for people, such as "proving". It runs on any of the call's threads, but on one at a
 * time, and must not use the object that the call works on. If it returns FALSE it is not called
 * again, and the call fails with DP_ERROR_CANCELLED once the steps that have begun are over.
 * @data stays the caller's, and must last as long as the options, or an extractor that copied them,
 * are used. */
typedef gboolean (*DpProgressFunc) (double done, const char *stage, gpointer data);

/* ---- Text files ---- */

/* Decodes text as editors save it (UTF-8 or UTF-16, a byte-order mark, CR or CRLF) to UTF-8 with
 * LF. @fallback_charset, if not NULL, is the iconv name to use for bytes that are not UTF-8.
 * Free the result with g_free. */
DP_API char *dp_text_decode (const void *data, gsize size, const char *fallback_charset,
                             GError **error);

/* ---- Pictures ---- */

typedef struct DpImage DpImage;
typedef struct DpLoadOptions DpLoadOptions;

typedef enum {
    DP_FORMAT_SAME = 0, /* as the picture came; PNG for WebP, GIF, BMP and pixels */
    DP_FORMAT_PNG = 1,
    DP_FORMAT_JPEG = 2,
    DP_FORMAT_WEBP = 3,
    DP_FORMAT_HEIC = 4,
    DP_FORMAT_AVIF = 5,
    DP_FORMAT_JPEG_XL = 6,
    DP_FORMAT_TIFF = 7,
    DP_FORMAT_GIF = 8,
    DP_FORMAT_BMP = 9,
} DpFormat;

/* A larger file is refused. */
#define DP_MAX_FILE_BYTES G_GUINT64_CONSTANT (4000000000)

/* A name such as "JPEG", and the usual ending of a file's name, such as "jpg". Both are NULL for
 * DP_FORMAT_SAME and past the last format. */
DP_API const char *dp_format_get_name (DpFormat format);
DP_API const char *dp_format_get_ending (DpFormat format);
/* The format with this @ending, in any case and without the dot, or else DP_FORMAT_SAME. */
DP_API DpFormat dp_format_from_ending (const char *ending);
/* The readable format whose files start with @data, or else DP_FORMAT_SAME. 64 bytes suffice. */
DP_API DpFormat dp_format_from_data (const void *data, gsize size);
/* These say why not: the format is only read, or its library or codec is missing. */
DP_API gboolean dp_format_can_read (DpFormat format, GError **error);
DP_API gboolean dp_format_can_write (DpFormat format, GError **error);
/* The optional library that @format needs, with its version if that can be loaded, such as "libheif
 * 1.15.1"; or NULL if it needs none. Free the result with g_free. */
DP_API char *dp_format_describe_library (DpFormat format);
/* What DP_FORMAT_SAME means for a picture that came in @format. */
DP_API DpFormat dp_format_get_default_output (DpFormat format);

DP_API DpLoadOptions *dp_load_options_new (void);
DP_API void dp_load_options_free (DpLoadOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpLoadOptions, dp_load_options_free)

/* A larger picture is refused before any memory is taken for it. The default is 256 million. */
DP_API void dp_load_options_set_max_pixels (DpLoadOptions *options, guint64 max_pixels);
/* What the caller's users know that limit as, such as "--max-pixels". The refusal names it.
 * It is copied. */
DP_API void dp_load_options_set_max_pixels_label (DpLoadOptions *options, const char *label);
/* Takes what is readable of a truncated or corrupt file, or the first frame of an animation, and
 * leaves a warning on the picture. It also takes floating-point samples, clipped. */
DP_API void dp_load_options_set_salvage (DpLoadOptions *options, gboolean salvage);

/* Decodes a file in any of the formats, told by its content. Errors do not name the file. */
DP_API DpImage *dp_image_new_from_data (const void *data, gsize size, const DpLoadOptions *options,
                                        GError **error);
DP_API DpImage *dp_image_new_from_file (const char *path, const DpLoadOptions *options,
                                        GError **error);
/* Copies 8-bit pixels of 1 to 4 channels: grey, grey and alpha, RGB, RGBA. */
DP_API DpImage *dp_image_new_from_pixels (const guint8 *pixels, guint width, guint height,
                                          guint n_channels, gsize stride, GError **error);
/* The same, at a @depth of 8 or 16 bits, in the machine's byte order. @stride is in bytes. */
DP_API DpImage *dp_image_new_from_samples (const void *samples, guint width, guint height,
                                           guint n_channels, guint depth, gsize stride,
                                           GError **error);
DP_API void dp_image_free (DpImage *image);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpImage, dp_image_free)

DP_API guint dp_image_get_width (const DpImage *image);
DP_API guint dp_image_get_height (const DpImage *image);
DP_API DpFormat dp_image_get_format (const DpImage *image);
/* What was wrong with a salvaged file, or NULL. */
DP_API const char *dp_image_get_warning (const DpImage *image);
/* The picture as packed 8-bit pixels of 1 to 4 channels; flattened onto white if alpha goes. */
DP_API GBytes *dp_image_to_pixels (const DpImage *image, guint n_channels, GError **error);
/* The picture as packed samples, with its own @n_channels and @depth. A PNG's colour key becomes
 * alpha, at 8 bits. */
DP_API GBytes *dp_image_to_samples (const DpImage *image, guint *n_channels, guint *depth,
                                    GError **error);
/* A file of the picture and its metadata. @quality, or 0, applies if it becomes a JPEG, and to
 * WebP, HEIC, AVIF and JPEG XL, where 100 is lossless. */
DP_API GBytes *dp_image_encode (const DpImage *image, DpFormat format, int quality, GError **error);

/* PSNR and mean SSIM of BT.601 luma. Equal pictures give an infinite PSNR, and the clear parts of
 * @changed do not count towards it. Either may be NULL. */
DP_API gboolean dp_image_compare (const DpImage *original, const DpImage *changed, double *psnr_db,
                                  double *ssim, GError **error);
/* A grey picture of the change in luma, amplified about mid-grey until it is plain to see. */
DP_API DpImage *dp_image_new_difference (const DpImage *original, const DpImage *changed,
                                         GError **error);
/* These two are the same over red, green and blue, so they also see a change of colour. The
 * difference of two grey pictures is grey. */
DP_API gboolean dp_image_compare_rgb (const DpImage *original, const DpImage *changed,
                                      double *psnr_db, GError **error);
DP_API DpImage *dp_image_new_rgb_difference (const DpImage *original, const DpImage *changed,
                                             GError **error);

/* ---- Attacks ---- */

/* The chains of an attack list, with presets expanded. Free the result with g_strfreev. */
DP_API char **dp_attack_expand (const char *list, GError **error);
/* Puts @image through one chain, such as "resize:0.5+jpeg:75". The result has no metadata. After
 * a final jpeg step it is that JPEG, so encoding it as one loses nothing more. */
DP_API DpImage *dp_attack (const DpImage *image, const char *chain, guint64 seed, GError **error);

/* ---- Keys ---- */

typedef struct DpKey DpKey;

#define DP_KEY_BYTES 32

DP_API DpKey *dp_key_new_random (void);
/* For a program that keeps or derives its own keys. @secret must be as good as random. */
DP_API DpKey *dp_key_new_from_secret (const guint8 secret[DP_KEY_BYTES]);
/* The published key: anyone can read, and forge, its marks. */
DP_API DpKey *dp_key_new_default (void);
/* Argon2id of the UTF-8 @passphrase in Unicode's NFKC form. */
DP_API DpKey *dp_key_new_from_passphrase (const char *passphrase, GError **error);
/* Parses the content of a key file, in any encoding that dp_text_decode takes. */
DP_API DpKey *dp_key_new_from_data (const void *data, gsize size, GError **error);
/* The content of a key file. It is wiped when the last reference goes. */
DP_API GBytes *dp_key_to_data (const DpKey *key);
/* Wipes the key. */
DP_API void dp_key_free (DpKey *key);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpKey, dp_key_free)

/* ---- Embedding ---- */

#define DP_MAX_MESSAGE_BYTES 1000000

typedef struct DpEmbedOptions DpEmbedOptions;
typedef struct DpMark DpMark;

DP_API DpEmbedOptions *dp_embed_options_new (void);
DP_API void dp_embed_options_free (DpEmbedOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpEmbedOptions, dp_embed_options_free)

/* The attack list that the mark must survive. By default, the toughest preset that it can. */
DP_API gboolean dp_embed_options_set_survive (DpEmbedOptions *options, const char *list,
                                              GError **error);
/* Spends this luma PSNR, from 20 to 70 dB. A mark with a layer in colour keeps to it over R, G and
 * B as well. By default, the faintest mark that passes with margin, or for "web" and with no list
 * the strongest that stays unseen; at 40 dB or more. */
DP_API gboolean dp_embed_options_set_psnr (DpEmbedOptions *options, double psnr_db, GError **error);
/* "auto" (the default), "tcq-ira", "nested-turbo" or "binary". */
DP_API gboolean dp_embed_options_set_scheme (DpEmbedOptions *options, const char *scheme,
                                             GError **error);
/* The marked file's format; by default the input's. @quality, 1 to 100 or 0 for the default,
 * applies as in dp_image_encode. The default for WebP, HEIC, AVIF and JPEG XL is raised until their
 * loss leaves most of the budget to the mark. */
DP_API void dp_embed_options_set_format (DpEmbedOptions *options, DpFormat format, int quality);
/* Drops the metadata that is not needed to show the picture correctly. */
DP_API void dp_embed_options_set_strip (DpEmbedOptions *options, gboolean strip);
/* Leaves the colours alone. By default a tiled mark may also have a layer in chroma. */
DP_API void dp_embed_options_set_luma_only (DpEmbedOptions *options, gboolean luma_only);
/* 0, the default, means all cores. The result does not depend on it. */
DP_API void dp_embed_options_set_threads (DpEmbedOptions *options, guint n_threads);
/* NULL, the default, means no reports. The result does not depend on it. */
DP_API void dp_embed_options_set_progress (DpEmbedOptions *options, DpProgressFunc func,
                                           gpointer data);

/* Marks @image, and proves the mark: the file's bytes are put through every chain to be survived,
 * and the message is read back blind. DP_ERROR_NO_ROOM if that cannot be done. */
DP_API DpMark *dp_embed (const DpImage *image, const DpKey *key, const void *message, gsize size,
                         const DpEmbedOptions *options, GError **error);
DP_API void dp_mark_free (DpMark *mark);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpMark, dp_mark_free)

/* The proven file, and the picture that it decodes to. Both belong to @mark. */
DP_API GBytes *dp_mark_get_file (const DpMark *mark);
DP_API const DpImage *dp_mark_get_image (const DpMark *mark);
DP_API double dp_mark_get_psnr_db (const DpMark *mark);
DP_API const char *dp_mark_get_scheme (const DpMark *mark);
/* "native", "scaled", "tiled" or "bits": the layout of the first layer. */
DP_API const char *dp_mark_get_layout (const DpMark *mark);
/* Every layer, NULL-terminated: that one, and then perhaps "scaled", and "colour". */
DP_API const char *const *dp_mark_get_layers (const DpMark *mark);
/* The attack list that was proven: as it was asked for, or else the preset that was chosen, or on a
 * drawing perhaps some of its chains. */
DP_API const char *dp_mark_get_survives (const DpMark *mark);
/* How much more noise the mark would have stood after the worst chain. */
DP_API double dp_mark_get_margin_db (const DpMark *mark);
/* Sentences that the user should see, such as a change of colour type. NULL-terminated. */
DP_API const char *const *dp_mark_get_notes (const DpMark *mark);

/* Finds a size of message that dp_embed accepts with @options; 0 if there is none. With no attack
 * list in @options, it is the size for "lossless". */
DP_API gboolean dp_capacity (const DpImage *image, const DpEmbedOptions *options, gsize *bytes,
                             GError **error);

/* A canvas is a picture made ready to be marked many times. The change of format, the search for
 * earlier marks, the surveys of attacks and the masks are done once, and kept. */
typedef struct DpCanvas DpCanvas;

/* Of @options, the format, quality and stripping hold for the canvas's life; so does the quality
 * that their PSNR and scheme choose for a lossy format. It keeps what it needs of its arguments.
 * With no @key it serves only dp_canvas_capacity, and skips the search. */
DP_API DpCanvas *dp_canvas_new (const DpImage *image, const DpKey *key,
                                const DpEmbedOptions *options, GError **error);
DP_API void dp_canvas_free (DpCanvas *canvas);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCanvas, dp_canvas_free)

/* Makes and proves the very mark that dp_embed would, whatever the canvas was used for before. Here
 * and below, the format, quality and stripping in @options are not used. */
DP_API DpMark *dp_canvas_embed (const DpCanvas *canvas, const void *message, gsize size,
                                const DpEmbedOptions *options, GError **error);
/* As dp_capacity, but under the canvas's key if it has one. */
DP_API gboolean dp_canvas_capacity (const DpCanvas *canvas, const DpEmbedOptions *options,
                                    gsize *bytes, GError **error);

/* ---- Extracting ---- */

typedef struct DpExtractOptions DpExtractOptions;
typedef struct DpReading DpReading;

DP_API DpExtractOptions *dp_extract_options_new (void);
DP_API void dp_extract_options_free (DpExtractOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpExtractOptions, dp_extract_options_free)

/* 0, the default, means all cores. The result does not depend on it. */
DP_API void dp_extract_options_set_threads (DpExtractOptions *options, guint n_threads);
/* Leaves out the costly searches, which undo stretching, perspective, lenses and frames, and find a
 * mark that touches other content. */
DP_API void dp_extract_options_set_quick (DpExtractOptions *options, gboolean quick);
/* Goes on after the first message; dp_reading_get_next gives the others. */
DP_API void dp_extract_options_set_all (DpExtractOptions *options, gboolean all);
/* NULL, the default, means no reports. Each key's search runs from 0 to 1. */
DP_API void dp_extract_options_set_progress (DpExtractOptions *options, DpProgressFunc func,
                                             gpointer data);

/* Looks for a mark made with @key. An unmarked picture gives a reading with no message; NULL and
 * @error mean that the search failed. */
DP_API DpReading *dp_extract (const DpImage *image, const DpKey *key,
                              const DpExtractOptions *options, GError **error);
DP_API void dp_reading_free (DpReading *reading);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpReading, dp_reading_free)

/* The authenticated message, which belongs to @reading, or NULL if there is none. */
DP_API GBytes *dp_reading_get_message (const DpReading *reading);
/* The format version that it took to read the mark: 2 if its layer in colour was needed. With no
 * message it is 0, unless a header was seen whose format is newer than this library reads. */
DP_API guint dp_reading_get_format (const DpReading *reading);
/* These describe a message that was found; with none they give NULL or 0. */
DP_API const char *dp_reading_get_scheme (const DpReading *reading);
DP_API const char *dp_reading_get_layout (const DpReading *reading);
/* What the reader had to undo, in words for people, such as "mirrored, gain 0.90"; or "none". */
DP_API const char *dp_reading_get_correction (const DpReading *reading);
/* How much more noise the mark would have stood. */
DP_API double dp_reading_get_margin_db (const DpReading *reading);

/* The side of a tiled mark's tiles in pixels, which goes with the scale of the copy; else 0. */
DP_API double dp_reading_get_tile_size (const DpReading *reading);

/* In pixels, from the top left corner of the picture as it is stored. */
typedef struct {
    guint x, y, width, height;
} DpRectangle;

/* The rectangle around the part of the picture in which the mark was seen. */
DP_API DpRectangle dp_reading_get_region (const DpReading *reading);
/* The reading of the next different message, or NULL. It belongs to the first reading. */
DP_API const DpReading *dp_reading_get_next (const DpReading *reading);

/* Reads one picture with several keys, and does the work that needs no key only once. It holds a
 * reference to @image and a copy of @options. One thread at a time may use it. */
typedef struct DpExtractor DpExtractor;

DP_API DpExtractor *dp_extractor_new (const DpImage *image, const DpExtractOptions *options,
                                      GError **error);
DP_API void dp_extractor_free (DpExtractor *extractor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpExtractor, dp_extractor_free)

/* Lines the picture up with its unmarked @original, which lets dp_extractor_read read a much
 * smaller or more damaged part. If the two do not line up, reading is blind as before. The
 * extractor keeps what it needs of @original. */
DP_API gboolean dp_extractor_set_original (DpExtractor *extractor, const DpImage *original,
                                           GError **error);
/* Tells whether there is an original, and the picture was lined up with it. */
DP_API gboolean dp_extractor_is_lined_up (const DpExtractor *extractor);

/* Without an original, gives what dp_extract would. */
DP_API DpReading *dp_extractor_read (DpExtractor *extractor, const DpKey *key, GError **error);

/* ---- Tracing ---- */

/* Tells which marked copies a found picture was made from, even from a scrap, or from copies that
 * were averaged or spliced. It needs no key. This is a statistical test, and its threshold allows
 * this chance that a search names any innocent copy. */
#define DP_TRACE_FALSE_NAMING_CHANCE 1e-6

/* A tracer holds a reference to @found. One thread at a time may use it. */
typedef struct DpTracer DpTracer;

DP_API DpTracer *dp_tracer_new (const DpImage *found, GError **error);
DP_API void dp_tracer_free (DpTracer *tracer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpTracer, dp_tracer_free)

/* Copies are numbered from 0 as they are added, and may be freed at once: the tracer keeps only a
 * few. They may show different pictures. A copy is told from the others of its picture and size,
 * so it takes at least two. */
DP_API gboolean dp_tracer_add (DpTracer *tracer, const DpImage *copy, GError **error);
/* Call this after the last copy, and before the functions below. */
DP_API void dp_tracer_finish (DpTracer *tracer);

DP_API gboolean dp_tracer_is_named (const DpTracer *tracer, guint index);
/* The score that a named copy reaches. It grows slowly with the number of copies. */
DP_API double dp_tracer_get_threshold (const DpTracer *tracer);
/* In standard deviations of an innocent copy's score. NAN if the copy could not be compared. */
DP_API double dp_tracer_get_score (const DpTracer *tracer, guint index);
/* How much of the copy's own mark the found picture holds: about 1 for all, and 0.5 after averaging
 * with another copy. Compression lowers it. NAN if there is no score. */
DP_API double dp_tracer_get_share (const DpTracer *tracer, guint index);
/* The part of the copy's area that the found picture shows, from 0 to 1. */
DP_API double dp_tracer_get_area (const DpTracer *tracer, guint index);

/* These draw the copy's picture, at most 900 pixels a side. The first lays the found picture over
 * it, and needs an area above 0. The second tints it where a named copy matches. Free the result
 * with dp_image_free. */
DP_API DpImage *dp_tracer_draw_overlay (const DpTracer *tracer, guint index, GError **error);
DP_API DpImage *dp_tracer_draw_match (const DpTracer *tracer, guint index, GError **error);

/* ---- Codes on plain vectors ---- */

/* A dirty-paper code sends k bits in n samples through
 *
 *     received = signal + interference + noise
 *
 * where only the sender knows the interference, and its strength costs nothing. Bits are one to a
 * byte. An SNR is the signal's power over the noise's, in dB. */

/* A construction, from which a codec of any length can be built. */
typedef struct DpCodeSpec DpCodeSpec;

/* The name of each built-in code; NULL past the last. */
DP_API const char *dp_code_spec_list (guint index);
DP_API DpCodeSpec *dp_code_spec_new (const char *name, GError **error);
DP_API void dp_code_spec_free (DpCodeSpec *spec);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCodeSpec, dp_code_spec_free)

DP_API const char *dp_code_spec_get_name (const DpCodeSpec *spec);
DP_API const char *dp_code_spec_get_description (const DpCodeSpec *spec);
/* The usual block. */
DP_API gsize dp_code_spec_get_k (const DpCodeSpec *spec);
DP_API gsize dp_code_spec_get_n (const DpCodeSpec *spec);
/* The SNR published for a bit error rate near 1e-5 on that block, or NAN. */
DP_API double dp_code_spec_get_published_snr_db (const DpCodeSpec *spec);
/* For the published nested turbo codes and their baselines: the share T of the symbols that carry
 * the top encoder's parity, from 50 to 100 percent in steps of 0.01. */
DP_API gboolean dp_code_spec_set_top_share (DpCodeSpec *spec, double percent, GError **error);

typedef struct DpCodec DpCodec;
typedef struct DpCodecOptions DpCodecOptions;

#define DP_CODEC_MIN_BITS 64
#define DP_CODEC_MAX_BITS 8388608

/* @k is 0 for the usual block, and is rounded up to what the code's rate allows. */
DP_API DpCodec *dp_codec_new (const DpCodeSpec *spec, gsize k, GError **error);
DP_API void dp_codec_free (DpCodec *codec);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCodec, dp_codec_free)

DP_API gsize dp_codec_get_k (const DpCodec *codec);
DP_API gsize dp_codec_get_n (const DpCodec *codec);
/* The SNR that the code is made for. A published code needs more on a shorter block. */
DP_API double dp_codec_get_threshold_snr_db (const DpCodec *codec);

DP_API DpCodecOptions *dp_codec_options_new (void);
DP_API void dp_codec_options_free (DpCodecOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCodecOptions, dp_codec_options_free)

/* Sender and receiver must agree on these three. The signal's mean power is 1 by default. */
DP_API gboolean dp_codec_options_set_power (DpCodecOptions *options, double power, GError **error);
/* The SNR to expect, from -30 to 60 dB; by default the codec's threshold. Less noise than expected
 * does no harm. */
DP_API gboolean dp_codec_options_set_snr_db (DpCodecOptions *options, double snr_db,
                                             GError **error);
/* Chooses the dither, which is no secret; 0 by default. */
DP_API void dp_codec_options_set_seed (DpCodecOptions *options, guint64 seed);
/* 0, the default, means the code's own limit. */
DP_API void dp_codec_options_set_max_iterations (DpCodecOptions *options, guint max_iterations);
/* 0, the default, means all cores. The result does not depend on it. */
DP_API void dp_codec_options_set_threads (DpCodecOptions *options, guint n_threads);

/* Writes the n samples of @signal that carry the k @bits over this @interference. Each @block
 * number has its own dither. Samples that are not finite are an error. */
DP_API gboolean dp_codec_encode (const DpCodec *codec, guint64 block, const guint8 *bits,
                                 const float *interference, float *signal,
                                 const DpCodecOptions *options, GError **error);
/* Writes the best guess at the k @bits. @settled, if not NULL, tells whether the decoder reached a
 * codeword; that is no proof that it is the one sent. */
DP_API gboolean dp_codec_decode (const DpCodec *codec, guint64 block, const float *received,
                                 guint8 *bits, gboolean *settled, const DpCodecOptions *options,
                                 GError **error);

/* For simulated blocks only: 56 of the k bits are a hash of the rest, like the tag of a mark. The
 * decoder has settled if its bits have their tag. If they do not, a short TCQ+IRA code goes on to
 * list decoding, as it does in a picture. */
DP_API void dp_codec_options_set_tagged (DpCodecOptions *options, gboolean tagged);

/* The outcome of one simulated block. */
typedef struct DpTrial DpTrial;

/* Sends random bits through Gaussian interference, @interference_db (at most 80) above the signal,
 * and Gaussian noise at the options' SNR, taken against the power that the signal really has. All
 * that is random follows from the options' seed and @block. */
DP_API DpTrial *dp_codec_simulate (const DpCodec *codec, guint64 block, double interference_db,
                                   const DpCodecOptions *options, GError **error);
DP_API void dp_trial_free (DpTrial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpTrial, dp_trial_free)

DP_API gsize dp_trial_get_bit_errors (const DpTrial *trial);
DP_API gboolean dp_trial_get_settled (const DpTrial *trial);
DP_API guint dp_trial_get_iterations (const DpTrial *trial);
/* The quantizer's normalized second moment G, measured on this block. A scalar quantizer has 1/12,
 * and the granular gain is 1 / (12 G). */
DP_API double dp_trial_get_second_moment (const DpTrial *trial);
DP_API double dp_trial_get_decode_seconds (const DpTrial *trial);

/* A binary code hides k bits in n host bits by changing a share of them, its weight, and finds them
 * again after each has flipped with some chance, the flip rate. It has no SNR and no power, and
 * takes the three functions that end in _binary; other codes take those above. */
DP_API gboolean dp_code_spec_is_binary (const DpCodeSpec *spec);
/* The mean weight, and the flip rate that the code is designed for; a short block needs a lower
 * one. NAN if it is not binary. */
DP_API double dp_code_spec_get_weight (const DpCodeSpec *spec);
DP_API double dp_code_spec_get_flip_rate (const DpCodeSpec *spec);

/* Time sharing: spreads the block evenly over a longer host, whose other bits stay as they are.
 * Rate and weight fall in proportion, and dp_codec_get_n gives @n from now on. */
DP_API gboolean dp_codec_set_host_length (DpCodec *codec, gsize n, GError **error);
/* The flip rate for the decoder to expect, from 0 to 0.5; by default the code's own. Fewer flips
 * than expected do no harm. */
DP_API gboolean dp_codec_options_set_flip_rate (DpCodecOptions *options, double flip_rate,
                                                GError **error);

/* Writes the n bits of @marked, near to @host, that carry the k @bits. It may be @host itself. */
DP_API gboolean dp_codec_encode_binary (const DpCodec *codec, guint64 block, const guint8 *bits,
                                        const guint8 *host, guint8 *marked,
                                        const DpCodecOptions *options, GError **error);
DP_API gboolean dp_codec_decode_binary (const DpCodec *codec, guint64 block, const guint8 *received,
                                        guint8 *bits, gboolean *settled,
                                        const DpCodecOptions *options, GError **error);
/* Sends random bits in a random host, through flips at the options' rate. */
DP_API DpTrial *dp_codec_simulate_binary (const DpCodec *codec, guint64 block,
                                          const DpCodecOptions *options, GError **error);
/* The share of the host that was changed; NAN if the code is not binary. */
DP_API double dp_trial_get_weight (const DpTrial *trial);

/* ---- Designing codes ---- */

/* The parameters of a code, as keys with values. dirtypaper-design(1) lists the keys of each
 * scheme, and describes the file. */
typedef struct DpDesign DpDesign;

/* The design of the built-in code @name; DP_ERROR_UNSUPPORTED if no file can express it. */
DP_API DpDesign *dp_design_new (const char *name, GError **error);
/* Parses a design file, in any encoding that dp_text_decode takes. Errors give the line. */
DP_API DpDesign *dp_design_new_from_data (const void *data, gsize size, GError **error);
DP_API void dp_design_free (DpDesign *design);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpDesign, dp_design_free)

/* @value is spelled as in a file. After an error the design is as it was. */
DP_API gboolean dp_design_set (DpDesign *design, const char *key, const char *value,
                               GError **error);
/* NULL if the scheme has no such key. Free it with g_free. */
DP_API char *dp_design_get (const DpDesign *design, const char *key);
/* The content of a design file. Free it with g_free. */
DP_API char *dp_design_to_text (const DpDesign *design);

/* Fails if the keys do not agree with each other, as when the profiles have another rate. */
DP_API DpCodeSpec *dp_code_spec_new_from_design (const DpDesign *design, GError **error);

typedef struct DpDesignOptions DpDesignOptions;

/* What the detector is told about the bits when its EXIT curve is measured. */
typedef enum {
    DP_PRIORS_GAUSSIAN = 0, /* Gaussian LLRs, as in the papers */
    DP_PRIORS_ERASURE = 1,  /* all or nothing; the area under the curve is then a true rate */
} DpPriors;

DP_API DpDesignOptions *dp_design_options_new (void);
DP_API void dp_design_options_free (DpDesignOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpDesignOptions, dp_design_options_free)

/* The samples behind each measurement, from 10,000 to 10,000,000; 100,000 by default. */
DP_API gboolean dp_design_options_set_probe (DpDesignOptions *options, gsize n_samples,
                                             GError **error);
DP_API gboolean dp_design_options_set_priors (DpDesignOptions *options, DpPriors priors,
                                              GError **error);
/* For dp_design_tune: from 0 to 1, and 0.001 by default. */
DP_API gboolean dp_design_options_set_min_intercept (DpDesignOptions *options, double intercept,
                                                     GError **error);
/* For dp_design_fit: of a variable node, from 4 to 2000, and 1000 by default. */
DP_API gboolean dp_design_options_set_max_degree (DpDesignOptions *options, guint degree,
                                                  GError **error);
/* Rounds of dp_design_fit, or trellises of dp_design_search_trellis; 0 for the default. */
DP_API void dp_design_options_set_tries (DpDesignOptions *options, guint n_tries);
DP_API void dp_design_options_set_seed (DpDesignOptions *options, guint64 seed);
/* 0, the default, means all cores. The result does not depend on it. */
DP_API void dp_design_options_set_threads (DpDesignOptions *options, guint n_threads);

/* What a tool found: figures and curves, by name. dirtypaper-design(1) lists the names, and later
 * versions may add some. */
typedef struct DpDesignReport DpDesignReport;

/* The tools work on the design's own channel, such as its "snr". Those that change @design leave it
 * alone when they fail. DP_ERROR_NO_ROOM means that nothing meets the demands. */

/* Measures the EXIT curve of the inner detector. */
DP_API DpDesignReport *dp_design_measure (const DpDesign *design, const DpDesignOptions *options,
                                          GError **error);
/* Sets the inner code's free parameter, such as the shift between codebooks. */
DP_API DpDesignReport *dp_design_tune (DpDesign *design, const DpDesignOptions *options,
                                       GError **error);
/* Sets the degree profiles. DP_ERROR_UNSUPPORTED if that needs GLPK, and the library lacks it. */
DP_API DpDesignReport *dp_design_fit (DpDesign *design, const DpDesignOptions *options,
                                      GError **error);
/* Sets the polynomials to those of the greatest granular gain that it finds. */
DP_API DpDesignReport *dp_design_search_trellis (DpDesign *design, const DpDesignOptions *options,
                                                 GError **error);
/* Predicts the EXIT chart, and follows the real decoder through it on one block. */
DP_API DpDesignReport *dp_design_trace (const DpDesign *design, const DpDesignOptions *options,
                                        GError **error);

DP_API void dp_design_report_free (DpDesignReport *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpDesignReport, dp_design_report_free)

/* The name of each figure; NULL past the last. */
DP_API const char *dp_design_report_list_figures (const DpDesignReport *report, guint index);
/* NAN if there is none of that name. */
DP_API double dp_design_report_get_figure (const DpDesignReport *report, const char *name);
DP_API const char *dp_design_report_list_curves (const DpDesignReport *report, guint index);
/* x and y of each point in turn, which belong to @report. NULL and no points if there is no curve
 * of that name. */
DP_API const double *dp_design_report_get_curve (const DpDesignReport *report, const char *name,
                                                 gsize *n_points);

G_END_DECLS

#endif
