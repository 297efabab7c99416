/* What a key gives to the rest of the library. */
#pragma once

#include "base/stream.h"
#include "dirtypaper.h"

DpKey *dp_key_copy (const DpKey *key);
/* Starts the key's stream for one purpose. */
void dp_key_stream (const DpKey *key, const char *purpose, guint64 index, DpStream *stream);
