/* The subcommands. Each gets its own name and arguments in @argv. If it sets @error, main prints
 * that and takes the exit status from it, whatever was returned. */
#pragma once

#include "kit/console.h"

Status command_merge (char **argv, GError **error);
Status command_sim (char **argv, GError **error);
