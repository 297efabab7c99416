/* What FFTW's configure would find in WebAssembly. */
#define FFTW_SINGLE 1
#define HAVE_INTTYPES_H 1
#define HAVE_POSIX_MEMALIGN 1
#define HAVE_STDINT_H 1
#define HAVE_UINTPTR_T 1
#define PACKAGE "fftw"
#define PACKAGE_VERSION ""
#define VERSION ""
#define SIZEOF_UNSIGNED_INT 4
#define SIZEOF_VOID_P 4
