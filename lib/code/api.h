/* Part of dirtypaper.h: codes and the simulator. */
