/* A browser sets no limit that can be asked for. */
#pragma once

typedef unsigned long long rlim_t;

struct rlimit {
    rlim_t rlim_cur;
};

#define RLIM_INFINITY (~0ULL)
#define getrlimit(resource, limit) ((limit)->rlim_cur = RLIM_INFINITY)
