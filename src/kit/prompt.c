#include "kit/prompt.h"

#include "kit/commit.h"
#include "kit/console.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

/* These are put off until the echo is back on. */
static const int signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
static volatile sig_atomic_t caught_signal;

static void
on_signal (int number)
{
    caught_signal = number;
}

static gboolean
read_line (int terminal, char *answer, gsize room)
{
    for (gsize i = 0; i < room && !caught_signal && read (terminal, answer + i, 1) == 1; i++) {
        if (answer[i] == '\n') {
            answer[i] = '\0';
            return TRUE;
        }
    }
    return FALSE;
}

static gboolean
ask_once (int terminal, const struct termios *usual, const char *question, char *answer, gsize room)
{
    struct sigaction action = {.sa_handler = on_signal}, saved[G_N_ELEMENTS (signals)];
    caught_signal = 0;
    for (gsize i = 0; i < G_N_ELEMENTS (signals); i++)
        sigaction (signals[i], &action, &saved[i]);

    struct termios silent = *usual;
    silent.c_lflag &= ~(tcflag_t) ECHO;
    gboolean answered = tcsetattr (terminal, TCSANOW, &silent) == 0 &&
                        write_all (terminal, question, strlen (question)) &&
                        read_line (terminal, answer, room);
    /* What is left of a line that was too long must not reach the shell. */
    tcsetattr (terminal, answered ? TCSANOW : TCSAFLUSH, usual);
    write_all (terminal, "\n", 1);

    for (gsize i = 0; i < G_N_ELEMENTS (signals); i++)
        sigaction (signals[i], &saved[i], NULL);
    if (caught_signal)
        raise (caught_signal);
    return answered;
}

gboolean
prompt_secret (const char *question, char *answer, gsize room, GError **error)
{
    int terminal = open ("/dev/tty", O_RDWR | O_CLOEXEC);
    if (terminal < 0)
        return fail (error, "there is no terminal to ask on; use --passphrase-file");
    struct termios usual;
    gboolean answered = FALSE;
    if (tcgetattr (terminal, &usual) == 0) {
        do
            answered = ask_once (terminal, &usual, question, answer, room);
        while (!answered && caught_signal);
    }
    close (terminal);
    return answered ||
           fail (error, "expected a line of fewer than %" G_GSIZE_FORMAT " bytes", room);
}
