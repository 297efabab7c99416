AC_PREREQ([2.69])
AC_INIT([dirtypaper], [1.1.0])
AC_CONFIG_SRCDIR([lib/dirtypaper.h])
AC_CONFIG_AUX_DIR([.build-aux])
AC_CONFIG_MACRO_DIR([.build-aux/m4])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O2 -g}"
AC_PROG_CC
AC_PROG_CXX
AC_PROG_AWK
AM_PROG_AR
AC_SYS_LARGEFILE
LT_INIT([disable-static])
LIBS="-lm $LIBS"
AC_SEARCH_LIBS([pthread_once], [pthread])
AC_SEARCH_LIBS([dlopen], [dl])

PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR
AC_SUBST([PRIVATE_MODULES], ["libpng libjpeg libwebp libwebpdemux libwebpmux fftw3f libsodium zlib"])
PKG_CHECK_MODULES([CORE], [glib-2.0 >= 2.68 $PRIVATE_MODULES])
dnl The compiler warns of any function that the oldest accepted GLib lacks.
AC_DEFINE([GLIB_VERSION_MIN_REQUIRED], [GLIB_VERSION_2_68], [The oldest GLib that is accepted.])
AC_DEFINE([GLIB_VERSION_MAX_ALLOWED], [GLIB_VERSION_2_68], [The newest GLib API that is used.])
dnl A host program may plan with FFTW too; this library holds the planner's lock.
AC_CHECK_LIB([fftw3f_threads], [fftwf_make_planner_thread_safe],
  [CORE_LIBS="-lfftw3f_threads $CORE_LIBS"],
  [AC_MSG_ERROR([FFTW's threads library is missing; run ./bootstrap deps])], [$CORE_LIBS])

dnl That lock's code must outlast dlclose, as FFTW keeps calling it.
AC_MSG_CHECKING([whether the linker can keep a library loaded])
saved_LDFLAGS=$LDFLAGS
LDFLAGS="$LDFLAGS -Wl,-z,nodelete"
AC_LINK_IFELSE([AC_LANG_PROGRAM([], [])],
  [AC_SUBST([RESIDENT_LDFLAGS], ["-Wl,-z,nodelete"]) AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])
LDFLAGS=$saved_LDFLAGS

dnl The tests of host programs need these.
AC_CHECK_LIB([fftw3f_omp], [fftwf_init_threads], [fftw_openmp=yes], [], [$CORE_LIBS])
AM_CONDITIONAL([FFTW_OPENMP], [test "$fftw_openmp" = yes])
PKG_CHECK_MODULES([PLUGIN_HOST], [glib-2.0 fftw3f])
AC_CHECK_LIB([dl], [dlopen], [PLUGIN_HOST_LIBS="$PLUGIN_HOST_LIBS -ldl"])

AC_ARG_ENABLE([program],
  [AS_HELP_STRING([--disable-program], [build the library alone, without json-glib and libcsv])],
  [], [enable_program=yes])
AS_IF([test "$enable_program" = yes], [
  PKG_CHECK_MODULES([PROGRAM], [glib-2.0 json-glib-1.0 libsodium])
  AC_CHECK_LIB([csv], [csv_parse], [PROGRAM_LIBS="$PROGRAM_LIBS -lcsv"],
    [AC_MSG_ERROR([libcsv is missing; run ./bootstrap deps, or pass --disable-program])])
])
AM_CONDITIONAL([PROGRAM], [test "$enable_program" = yes])

AC_ARG_WITH([glpk], [AS_HELP_STRING([--without-glpk], [leave out the fitting of degree profiles])])
AS_IF([test "$with_glpk" != no], [
  AC_CHECK_LIB([glpk], [glp_simplex],
    [AC_SUBST([GLPK_LIBS], [-lglpk]) AC_DEFINE([HAVE_GLPK], [1], [GLPK is available.])])
])

dnl DP_CODEC(NAME, LIBRARY, FORMATS, HEADER, FUNCTION, [MODULE]) looks for an optional codec that is
dnl new enough to have FUNCTION. It is opened at run time, so only its headers and soname are taken.
AC_DEFUN([DP_CODEC], [
  AC_ARG_WITH([$2], [AS_HELP_STRING([--without-$2], [leave out $3])])
  codec_soname=
  AS_IF([test "$with_$2" != no], [
    AC_MSG_CHECKING([for $2])
    m4_ifval([$6],
      [codec_cflags=`$PKG_CONFIG --cflags $6 2>/dev/null`
       codec_libs=`$PKG_CONFIG --libs $6 2>/dev/null`],
      [codec_cflags= codec_libs=-l[]m4_tolower([$1])])
    saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS
    CPPFLAGS="$CPPFLAGS $codec_cflags" LIBS="$codec_libs $LIBS"
    AC_LINK_IFELSE(
      [AC_LANG_PROGRAM([[#include <$4>]], [[void *volatile used = (void *) $5; return !used;]])],
      [codec_soname=`$OBJDUMP -p conftest$EXEEXT |
         sed -n 's/^ *NEEDED *\(lib[]m4_tolower([$1])\.so.*\)/\1/p'`])
    CPPFLAGS=$saved_CPPFLAGS LIBS=$saved_LIBS
    AC_MSG_RESULT([${codec_soname:-no}])
    AS_IF([test -n "$codec_soname"],
      [AC_DEFINE_UNQUOTED([$1_SONAME], ["$codec_soname"], [The file that holds $2.])
       CORE_CFLAGS="$CORE_CFLAGS $codec_cflags"],
      [test "$with_$2" = yes], [AC_MSG_ERROR([$2 is missing or too old; run ./bootstrap deps])],
      [AC_MSG_WARN([$2 is missing or too old, so this build leaves out $3])])
  ])
  AM_CONDITIONAL([$1], [test -n "$codec_soname"])
])
DP_CODEC([HEIF], [libheif], [HEIC and AVIF], [libheif/heif.h], [heif_image_set_content_light_level],
  [libheif])
DP_CODEC([JXL], [libjxl], [JPEG XL], [jxl/encode.h], [JxlEncoderAddBox], [libjxl])
DP_CODEC([TIFF], [libtiff], [TIFF], [tiffio.h], [TIFFClientOpenExt], [libtiff-4])
DP_CODEC([GIF], [giflib], [GIF], [gif_lib.h], [DGifExtensionToGCB])

AS_CASE([$host_cpu], [x86_64], [x86=yes], [x86=no])
AM_CONDITIONAL([X86], [test "$x86" = yes])
AS_IF([test "$x86" = yes], [AC_DEFINE([HAVE_X86], [1], [The x86 kernels are built.])])

WARNING_CFLAGS="-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2"
WARNING_CFLAGS="$WARNING_CFLAGS -Wundef -Wvla -Wwrite-strings -Wpointer-arith"
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

AC_CONFIG_FILES([Makefile lib/dirtypaper.pc])
AC_OUTPUT
