/* How the program's heap is run. */
#pragma once

/* Call this before any thread starts. */
void heap_init (void);
