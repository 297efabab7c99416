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

/* ---- Errors ---- */

#define DP_ERROR (dp_error_quark ())
DP_API GQuark dp_error_quark (void);

/* A failure of the file system comes in G_FILE_ERROR instead. Later versions may add codes. */
typedef enum {
    DP_ERROR_INVALID = 1,     /* an argument makes no sense */
    DP_ERROR_CORRUPT = 2,     /* damaged or truncated input */
    DP_ERROR_UNSUPPORTED = 3, /* valid input of a kind that is not handled */
    DP_ERROR_LIMIT = 4,       /* past a stated limit, or out of memory */
    DP_ERROR_NO_ROOM = 5,     /* the message does not fit; the text says what would */
} DpError;

/* ---- Text files ---- */

/* Decodes text as editors save it (UTF-8 or UTF-16, a byte-order mark, CR or CRLF) to UTF-8 with
 * LF. @fallback_charset, if not NULL, is the iconv name to use for bytes that are not UTF-8.
 * Free the result with g_free. */
DP_API char *dp_text_decode (const void *data, gsize size, const char *fallback_charset,
                             GError **error);

/* ---- Pictures ---- */

typedef struct DpImage DpImage;
typedef struct DpLoadOptions DpLoadOptions;

#include "image/api.h"

/* ---- Keys ---- */

typedef struct DpKey DpKey;

DP_API DpKey *dp_key_new_random (void);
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
/* Spends this luma PSNR, from 20 to 70 dB. By default, the faintest mark that passes with margin,
 * at 40 dB or more. */
DP_API gboolean dp_embed_options_set_psnr (DpEmbedOptions *options, double psnr_db, GError **error);
/* "auto" (the default), "tcq-ira", "nested-turbo" or "binary". */
DP_API gboolean dp_embed_options_set_scheme (DpEmbedOptions *options, const char *scheme,
                                             GError **error);
/* The marked file's format; by default the input's. @quality, 1 to 100 or 0 for the default,
 * applies when a picture becomes a JPEG. */
DP_API void dp_embed_options_set_format (DpEmbedOptions *options, DpFormat format, int quality);
/* Drops the metadata that is not needed to show the picture correctly. */
DP_API void dp_embed_options_set_strip (DpEmbedOptions *options, gboolean strip);
/* 0, the default, means all cores. The result does not depend on it. */
DP_API void dp_embed_options_set_threads (DpEmbedOptions *options, guint n_threads);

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
/* "native", "scaled", "tiled" or "bits". */
DP_API const char *dp_mark_get_layout (const DpMark *mark);
/* The attack list that was proven: as it was asked for, or the preset that was chosen. */
DP_API const char *dp_mark_get_survives (const DpMark *mark);
/* How much more noise the mark would have stood after the worst chain. */
DP_API double dp_mark_get_margin_db (const DpMark *mark);
/* Sentences that the user should see, such as a change of colour type. NULL-terminated. */
DP_API const char *const *dp_mark_get_notes (const DpMark *mark);

/* Finds a size of message that dp_embed accepts with @options; 0 if there is none. With no attack
 * list in @options, it is the size for "lossless". */
DP_API gboolean dp_capacity (const DpImage *image, const DpEmbedOptions *options, gsize *bytes,
                             GError **error);

/* ---- Extracting ---- */

typedef struct DpExtractOptions DpExtractOptions;
typedef struct DpReading DpReading;

DP_API DpExtractOptions *dp_extract_options_new (void);
DP_API void dp_extract_options_free (DpExtractOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpExtractOptions, dp_extract_options_free)

/* 0, the default, means all cores. The result does not depend on it. */
DP_API void dp_extract_options_set_threads (DpExtractOptions *options, guint n_threads);

/* Looks for a mark made with @key. An unmarked picture gives a reading with no message; NULL and
 * @error mean that the search failed. */
DP_API DpReading *dp_extract (const DpImage *image, const DpKey *key,
                              const DpExtractOptions *options, GError **error);
DP_API void dp_reading_free (DpReading *reading);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpReading, dp_reading_free)

/* The authenticated message, which belongs to @reading, or NULL if there is none. */
DP_API GBytes *dp_reading_get_message (const DpReading *reading);
/* The mark's format version. With no message it is 0, unless a header was seen whose format is
 * newer than this library reads. */
DP_API guint dp_reading_get_format (const DpReading *reading);
/* These describe a message that was found; with none they give NULL or 0. */
DP_API const char *dp_reading_get_scheme (const DpReading *reading);
DP_API const char *dp_reading_get_layout (const DpReading *reading);
/* What the reader had to undo, in words for people, such as "mirrored, gain 0.90"; or "none". */
DP_API const char *dp_reading_get_correction (const DpReading *reading);
/* How much more noise the mark would have stood. */
DP_API double dp_reading_get_margin_db (const DpReading *reading);

/* ---- Codes on plain vectors ---- */

#include "code/api.h"

/* ---- Designing codes ---- */

#include "design/api.h"

G_END_DECLS

#endif
