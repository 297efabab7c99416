/* The subcommands. Each gets its own name and arguments in @argv. If it sets @error, main prints
 * that and takes the exit status from it, whatever was returned. */
#pragma once

#include "kit/console.h"

Status command_keygen (char **argv, GError **error);
Status command_embed (char **argv, GError **error);
Status command_extract (char **argv, GError **error);
Status command_trace (char **argv, GError **error);
Status command_capacity (char **argv, GError **error);
Status command_attack (char **argv, GError **error);
Status command_bench (char **argv, GError **error);
Status command_design (char **argv, GError **error);
Status command_merge (char **argv, GError **error);
Status command_sim (char **argv, GError **error);
