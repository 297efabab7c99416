/* Keys: 32 secret bytes, from chance, a passphrase or a key file. */
#include "mark/key.h"

#include <sodium.h>
#include <string.h>

#define KEY_PREFIX "dirtypaper-key-"
#define KEY_LABEL KEY_PREFIX "1:"
#define KEY_COMMENT "# Secret: whoever has this file can read its marks, and forge them.\n"
#define CHECK_BYTES 4
#define KEY_DIGITS (2 * (DP_SEED_BYTES + CHECK_BYTES))

/* These are part of the format. The salt is fixed, since a reader has only the passphrase. */
#define ARGON2_SALT "dirtypaper-key-1"
#define ARGON2_PASSES 3
#define ARGON2_BYTES (64 << 20)

struct DpKey {
    guint8 seed[DP_KEY_BYTES];
};

/* A string that is wiped when it is freed. */
typedef char Secret;

static void
secret_free (Secret *secret)
{
    sodium_memzero (secret, strlen (secret));
    g_free (secret);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Secret, secret_free)

static DpKey *
key_new (void)
{
    /* It fails only if a mutex cannot be locked. */
    if (sodium_init () < 0)
        g_error ("libsodium cannot start");
    return g_new0 (DpKey, 1);
}

DpKey *
dp_key_new_random (void)
{
    DpKey *key = key_new ();
    randombytes_buf (key->seed, sizeof key->seed);
    return key;
}

DpKey *
dp_key_new_default (void)
{
    return key_new ();
}

DpKey *
dp_key_new_from_secret (const guint8 secret[DP_KEY_BYTES])
{
    DpKey *key = key_new ();
    memcpy (key->seed, secret, sizeof key->seed);
    return key;
}

DpKey *
dp_key_copy (const DpKey *key)
{
    return dp_key_new_from_secret (key->seed);
}

void
dp_key_free (DpKey *key)
{
    if (key)
        sodium_memzero (key, sizeof *key);
    g_free (key);
}

static DpKey *
refuse (GError **error, DpError code, const char *cause)
{
    g_set_error_literal (error, DP_ERROR, code, cause);
    return NULL;
}

DpKey *
dp_key_new_from_passphrase (const char *passphrase, GError **error)
{
    if (!g_utf8_validate (passphrase, -1, NULL))
        return refuse (error, DP_ERROR_INVALID, "the passphrase is not UTF-8 text");
    if (!*passphrase)
        return refuse (error, DP_ERROR_INVALID, "the passphrase is empty");

    g_autoptr (Secret) normal = g_utf8_normalize (passphrase, -1, G_NORMALIZE_NFKC);
    g_autoptr (DpKey) key = key_new ();
    if (crypto_pwhash (key->seed, sizeof key->seed, normal, strlen (normal),
                       (const guint8 *) ARGON2_SALT, ARGON2_PASSES, ARGON2_BYTES,
                       crypto_pwhash_ALG_ARGON2ID13) != 0)
        return refuse (error, DP_ERROR_LIMIT, "not enough memory to stretch the passphrase");
    return g_steal_pointer (&key);
}

/* The digits end in a check, so that a mistyped key is told from a picture with no mark. */
static void
format_digits (const DpKey *key, char digits[KEY_DIGITS + 1])
{
    g_auto (DpStream) stream;
    dp_key_stream (key, "key check", 0, &stream);
    sodium_bin2hex (digits, KEY_DIGITS + 1, key->seed, sizeof key->seed);
    g_snprintf (digits + 2 * DP_SEED_BYTES, 2 * CHECK_BYTES + 1, "%08x", dp_stream_word (&stream));
}

GBytes *
dp_key_to_data (const DpKey *key)
{
    char digits[KEY_DIGITS + 1];
    format_digits (key, digits);
    Secret *text = g_strconcat (KEY_COMMENT KEY_LABEL, digits, "\n", NULL);
    sodium_memzero (digits, sizeof digits);
    return g_bytes_new_with_free_func (text, strlen (text), (GDestroyNotify) secret_free, text);
}

/* Removes the comments, and the spacing that mail and editors add, so that the key is left. */
static void
squeeze (Secret *text)
{
    char *end = text + strlen (text), *out = text;
    gboolean comment = FALSE;
    for (const char *in = text, *next; in < end; in = next) {
        gunichar c = g_utf8_get_char (in);
        next = g_utf8_next_char (in);
        comment = c == '#' || (comment && c != '\n');
        if (!comment && !g_unichar_isspace (c) && !g_unichar_iszerowidth (c))
            *out++ = c < 128 ? g_ascii_tolower ((char) c) : '?';
    }
    sodium_memzero (out, end - out);
}

static DpKey *
parse_digits (const char *digits, GError **error)
{
    g_autoptr (DpKey) key = key_new ();
    if (strlen (digits) != KEY_DIGITS || sodium_hex2bin (key->seed, sizeof key->seed, digits,
                                                         2 * DP_SEED_BYTES, NULL, NULL, NULL) != 0)
        return refuse (error, DP_ERROR_CORRUPT,
                       "the key is damaged: 72 hexadecimal digits must follow \"" KEY_LABEL "\"");

    char expected[KEY_DIGITS + 1];
    format_digits (key, expected);
    gboolean intact = sodium_memcmp (expected, digits, KEY_DIGITS) == 0;
    sodium_memzero (expected, sizeof expected);
    if (!intact)
        return refuse (error, DP_ERROR_CORRUPT,
                       "the key is damaged: a digit is wrong; copy it again from the original");
    return g_steal_pointer (&key);
}

DpKey *
dp_key_new_from_data (const void *data, gsize size, GError **error)
{
    g_autoptr (Secret) text = dp_text_decode (data, size, "ISO-8859-1", NULL);
    if (text)
        squeeze (text);
    if (!text || !g_str_has_prefix (text, KEY_PREFIX))
        return refuse (error, DP_ERROR_CORRUPT, "not a key file");
    if (strstr (text + 1, KEY_PREFIX))
        return refuse (error, DP_ERROR_CORRUPT, "more than one key; keep each in its own file");
    if (!g_str_has_prefix (text, KEY_LABEL))
        return refuse (error, DP_ERROR_UNSUPPORTED,
                       "the key is of an unknown kind; it may need a newer dirtypaper");
    return parse_digits (text + strlen (KEY_LABEL), error);
}

void
dp_key_stream (const DpKey *key, const char *purpose, guint64 index, DpStream *stream)
{
    dp_stream_init (stream, key->seed, purpose, index);
}
