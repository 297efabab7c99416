/* Runs another program on a picture. Its command is split into words once, as a shell would, and
 * placeholders are then filled in within each word. No shell runs, so whatever is filled in stays
 * one word, and the only file names that the program sees are those of a scratch folder. */
#pragma once

#include <dirtypaper.h>

typedef struct {
    const DpImage *image; /* {in}, a PNG file, or {in.jpg} */
    GBytes *message;      /* {message}, a file; {hex}; {text}. May be NULL */
    gsize n_bytes;        /* {bytes}, {bits} */
    guint key;            /* {key} */
    double psnr_db;       /* {psnr} */
    guint timeout_seconds;
} Call;

typedef struct {
    /* The file {out}, or {out.ENDING}, if the command names one, or else its standard output. NULL
     * if the program failed. */
    GBytes *output;
    char *complaint; /* why it is NULL */
    double seconds;
} Answer;

void answer_clear (Answer *answer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Answer, answer_clear)

/* Splits the command of --@option, and checks that its program exists. */
char **outside_parse (const char *option, const char *command, GError **error);
gboolean outside_uses (char *const *words, const char *placeholder);
/* If the program fails, the answer says so. @error means that it could not be run at all. */
gboolean outside_run (char *const *words, const Call *call, Answer *answer, GError **error);
