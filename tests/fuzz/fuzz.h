/* libFuzzer's entry point, which each target defines. */
#pragma once

#include <signal.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput (const uint8_t *data, size_t size);

static void
abort_on_trap (int number)
{
    (void) number;
    abort ();
}

/* GLib's fatal messages end in a trap, at which libFuzzer would not save the input. */
__attribute__ ((constructor)) static void
catch_traps (void)
{
    signal (SIGTRAP, abort_on_trap);
}
