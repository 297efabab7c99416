/* The module has one thread, so a lock has nothing to do. */
#pragma once

#include <sys/types.h> /* This has the types. */

#define PTHREAD_MUTEX_INITIALIZER                                                                  \
    {                                                                                              \
    }
#define PTHREAD_ONCE_INIT 0

#define pthread_mutex_init(mutex, attributes) ((void) (mutex))
#define pthread_mutex_destroy(mutex) ((void) (mutex))
#define pthread_mutex_lock(mutex) ((void) (mutex))
#define pthread_mutex_unlock(mutex) ((void) (mutex))
#define pthread_once(once, func) (*(once) ? (void) 0 : (*(once) = 1, (func) ()))
