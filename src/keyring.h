/* The keys that a command line names: key files or folders of them, passphrase files, a typed
 * passphrase, or else the published default. */
#pragma once

#include "kit/job.h"

#include <dirtypaper.h>

typedef struct Keyring Keyring;

/* Adds --key, --passphrase and --passphrase-file to @line. */
Keyring *keyring_new (CommandLine *line);
/* Wipes the keys. */
void keyring_free (Keyring *keyring);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Keyring, keyring_free)

/* Call it once the command line is parsed. @for_marking allows one key only, and asks for a
 * passphrase twice, since a slip would make the mark unreadable. */
gboolean keyring_load (Keyring *keyring, gboolean for_marking, GError **error);

guint keyring_get_size (const Keyring *keyring);
const DpKey *keyring_get_key (const Keyring *keyring, guint index);
/* Returns the name of the key's file, "passphrase" or "default". */
const char *keyring_get_name (const Keyring *keyring, guint index);
gboolean keyring_is_default (const Keyring *keyring);

/* Works like output_check, and also keeps @path from being a key's file. */
gboolean keyring_check_output (const Keyring *keyring, const char *path, gboolean force,
                               const char *const *inputs, GError **error);
/* Adds a hash of each key to the job's description. */
void keyring_describe (const Keyring *keyring, Job *job);
