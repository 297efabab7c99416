/* Bytes as hexadecimal digits. */
#pragma once

#include <glib.h>

char *hex_encode (GBytes *bytes);
/* Takes either case, and spaces or colons between bytes. Returns NULL for anything else. */
GBytes *hex_decode (const char *text);
