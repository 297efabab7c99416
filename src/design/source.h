/* Opens the code that a command line names: a built-in one, or else a design file. */
#pragma once

#include <dirtypaper.h>

DpDesign *design_open (const char *name, GError **error);
/* @identity becomes a text that differs between any two codes. Free it with g_free. */
DpCodeSpec *code_open (const char *name, char **identity, GError **error);
