#include "keyring.h"

#include "collection.h"
#include "kit/input.h"
#include "kit/output.h"
#include "kit/prompt.h"
#include "kit/trim.h"

#include <sodium.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define MAX_FILE_BYTES 65536
#define MAX_TYPED_BYTES 1024

struct Keyring {
    const char *const *key_files, *const *passphrase_files;
    gboolean ask;
    GPtrArray *keys, *names;
};

Keyring *
keyring_new (CommandLine *line)
{
    Keyring *keyring = g_new0 (Keyring, 1);
    keyring->keys = g_ptr_array_new_with_free_func ((GDestroyNotify) dp_key_free);
    keyring->names = g_ptr_array_new_with_free_func (g_free);
    option_texts (line, "key", 'k', "KEYFILE", &keyring->key_files, "Use the key in KEYFILE");
    option_flag (line, "passphrase", 'p', &keyring->ask, "Ask for a passphrase to use as the key");
    option_texts (line, "passphrase-file", 0, "FILE", &keyring->passphrase_files,
                  "Use the passphrase in FILE as the key");
    return keyring;
}

void
keyring_free (Keyring *keyring)
{
    g_ptr_array_unref (keyring->keys);
    g_ptr_array_unref (keyring->names);
    g_free (keyring);
}

/* The passphrase is the one line of @text that is not blank. */
static DpKey *
derive_key (char *text, GError **error)
{
    const char *passphrase = trim_unseen (text);
    g_autoptr (DpKey) key = dp_key_new_from_data (passphrase, strlen (passphrase), NULL);
    if (key)
        fail (error, "this is a key file, not a passphrase; use -k");
    else if (strchr (passphrase, '\n'))
        fail (error, "a passphrase is one line, and this has several");
    else if (strpbrk (passphrase, "\b\033\177"))
        fail (error, "the passphrase has a control character, as cursor keys or colours leave");
    else
        return dp_key_new_from_passphrase (passphrase, error);
    return NULL;
}

static DpKey *
parse_passphrase (const void *data, gsize size, GError **error)
{
    g_autofree char *text = dp_text_decode (data, size, NULL, error);
    if (!text)
        return NULL;
    gsize length = strlen (text);
    DpKey *key = derive_key (text, error);
    sodium_memzero (text, length);
    return key;
}

static DpKey *
ask_passphrase (gboolean twice, GError **error)
{
    char typed[2][MAX_TYPED_BYTES];
    DpKey *key = NULL;
    if (prompt_secret ("Passphrase: ", typed[0], MAX_TYPED_BYTES, error) &&
        (!twice || prompt_secret ("Once more: ", typed[1], MAX_TYPED_BYTES, error))) {
        if (twice && strcmp (typed[0], typed[1]) != 0)
            fail (error, "the two passphrases differ");
        else
            key = parse_passphrase (typed[0], strlen (typed[0]), error);
    }
    sodium_memzero (typed, sizeof typed);
    return key;
}

static gboolean
add_key (Keyring *keyring, const char *name, DpKey *key)
{
    if (!key)
        return FALSE;
    g_ptr_array_add (keyring->keys, key);
    g_ptr_array_add (keyring->names, g_strdup (name));
    return TRUE;
}

static gboolean
has_key_label (GBytes *content)
{
    g_autofree char *text = dp_text_decode (g_bytes_get_data (content, NULL),
                                            g_bytes_get_size (content), "ISO-8859-1", NULL);
    if (!text)
        return FALSE;
    gboolean has_label = strcasestr (text, "dirtypaper-key-") != NULL;
    sodium_memzero (text, strlen (text));
    return has_label;
}

static DpKey *
read_key (const char *path, const char *what, DpKey *(*parse) (const void *, gsize, GError **),
          GError **error)
{
    g_autoptr (GBytes) content = input_read (path, MAX_FILE_BYTES, what, error);
    if (!content)
        return NULL;
    g_autoptr (GError) cause = NULL;
    DpKey *key = parse (g_bytes_get_data (content, NULL), g_bytes_get_size (content), &cause);
    if (!key)
        g_set_error (error, cause->domain, cause->code, "%s: %s%s", input_name (path),
                     cause->message,
                     parse == dp_key_new_from_data && !has_key_label (content)
                         ? "; \"dirtypaper keygen\" makes one"
                         : "");
    return key;
}

static gboolean
has_key (const Keyring *keyring, const DpKey *key)
{
    g_autoptr (GBytes) secret = dp_key_to_data (key);
    for (guint i = 0; i < keyring->keys->len; i++) {
        g_autoptr (GBytes) other = dp_key_to_data (keyring->keys->pdata[i]);
        if (g_bytes_equal (secret, other))
            return TRUE;
    }
    return FALSE;
}

/* A file that was meant to be a key counts even if it is damaged or unreadable, so that it is
 * reported, and its marks are not silently missed. */
static gboolean
looks_like_key (const char *path)
{
    if (g_str_has_suffix (path, ".key") || access (path, R_OK) != 0)
        return TRUE;
    g_autoptr (GBytes) content = input_read (path, MAX_FILE_BYTES, "a key file", NULL);
    return content && has_key_label (content);
}

static gboolean
add_folder (Keyring *keyring, const char *folder, GError **error)
{
    g_autoptr (Collection) files = collection_find (&folder, 1, NULL, looks_like_key);
    if (files->size == 0)
        return fail (error, "%s: there are no key files in this folder", folder);
    for (char **other = files->others; *other; other++)
        note ("%s: passed over, as it is not a key file", *other);
    for (char **path = files->paths; *path; path++) {
        DpKey *key = read_key (*path, "a key file", dp_key_new_from_data, error);
        if (key && has_key (keyring, key))
            dp_key_free (key);
        else if (!add_key (keyring, *path, key))
            return FALSE;
    }
    return TRUE;
}

static gboolean
add_key_files (Keyring *keyring, gboolean for_marking, GError **error)
{
    for (const char *const *path = keyring->key_files; path && *path; path++) {
        if (for_marking && is_folder (*path))
            return fail (error, "%s: this is a folder, and a mark has one key. Name a key file.",
                         *path);
        if (is_folder (*path)
                ? !add_folder (keyring, *path, error)
                : !add_key (keyring, *path,
                            read_key (*path, "a key file", dp_key_new_from_data, error)))
            return FALSE;
    }
    return TRUE;
}

static guint
count_named (const Keyring *keyring)
{
    return (keyring->key_files ? g_strv_length ((char **) keyring->key_files) : 0) +
           (keyring->passphrase_files ? g_strv_length ((char **) keyring->passphrase_files) : 0) +
           (keyring->ask ? 1 : 0);
}

gboolean
keyring_load (Keyring *keyring, gboolean for_marking, GError **error)
{
    if (keyring_is_default (keyring))
        return add_key (keyring, "default", dp_key_new_default ());
    if (for_marking && count_named (keyring) > 1)
        return fail (error,
                     "a mark has one key. For a second mark, run embed again on the result.");
    setrlimit (RLIMIT_CORE, &(struct rlimit){0, 0}); /* a crash must not write the keys out */
    if (!add_key_files (keyring, for_marking, error))
        return FALSE;
    for (const char *const *path = keyring->passphrase_files; path && *path; path++)
        if (!add_key (keyring, *path, read_key (*path, "a passphrase", parse_passphrase, error)))
            return FALSE;
    return !keyring->ask || add_key (keyring, "passphrase", ask_passphrase (for_marking, error));
}

guint
keyring_get_size (const Keyring *keyring)
{
    return keyring->keys->len;
}

const DpKey *
keyring_get_key (const Keyring *keyring, guint index)
{
    return keyring->keys->pdata[index];
}

const char *
keyring_get_name (const Keyring *keyring, guint index)
{
    return keyring->names->pdata[index];
}

gboolean
keyring_is_default (const Keyring *keyring)
{
    return count_named (keyring) == 0;
}

gboolean
keyring_check_output (const Keyring *keyring, const char *path, gboolean force,
                      const char *const *inputs, GError **error)
{
    guint n_named = keyring->key_files ? g_strv_length ((char **) keyring->key_files) : 0;
    g_autoptr (Collection) key_files =
        collection_find (keyring->key_files, n_named, NULL, looks_like_key);
    return output_check (path, OUTPUT_REPLACE, (const char *const *) key_files->paths, error) &&
           output_check (path, OUTPUT_REPLACE, keyring->passphrase_files, error) &&
           output_check (path, force, inputs, error);
}

void
keyring_describe (const Keyring *keyring, Job *job)
{
    for (guint i = 0; i < keyring->keys->len; i++) {
        g_autoptr (GBytes) secret = dp_key_to_data (keyring->keys->pdata[i]);
        /* Unlike GChecksum, this wipes its state. */
        guint8 hash[crypto_hash_sha256_BYTES];
        crypto_hash_sha256 (hash, g_bytes_get_data (secret, NULL), g_bytes_get_size (secret));
        g_autofree char *text = g_base64_encode (hash, sizeof hash);
        job_describe (job, "key %s", text);
    }
}
