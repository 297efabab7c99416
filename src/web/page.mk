# Builds reader.html, in the current folder; "./bootstrap web" runs it. It stands apart from
# automake because it has another compiler and target. The sources of FFTW and libsodium are
# expected in sources/.
web := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
top := $(web)/../..
fftw := sources/fftw3
sodium := sources/libsodium/src/libsodium
vpath %.c $(top)
.DELETE_ON_ERROR:

WASM_CC = clang
WASI_SYSROOT = /usr
# With one thread nothing is thread-local, and the C library's errno is not.
target := --target=wasm32-wasi --sysroot=$(WASI_SYSROOT) -O2 -msimd128 -mbulk-memory \
	-mnontrapping-fptoint -msign-ext -D_Thread_local=
version := $(shell awk -F '[][]' '/^AC_INIT/ { print $$4 }' $(top)/configure.ac)

reader.html: $(web)/assemble.sh $(web)/page.html $(web)/page.css $(wildcard $(web)/*.js) reader.wasm
	bash $< reader.wasm $(version) >$@

# ---- The library, and the page's own C ----

# Every file of the folders that the reader stands on; the linker drops what it does not call. The
# browser decodes pictures, so the file formats stay out.
library := $(filter-out lib/dsp/x86/%, $(shell cd $(top) && \
	find $(addprefix lib/,base dsp code mark align extract) -name '*.c' | sort))
library += $(filter-out %/dynamic.c %/formats.c %/load.c, \
	$(patsubst $(top)/%,%,$(wildcard $(top)/lib/image/*.c)))
page := $(patsubst $(top)/%,%,$(wildcard $(top)/src/web/*.c $(top)/src/web/platform/*.c)) \
	src/kit/trim.c
library_objects := $(library:%.c=objects/%.o)
page_objects := $(page:%.c=objects/%.o)

glib := $(shell pkg-config --variable=includedir glib-2.0)/glib-2.0
objects/lib/base/library.o: $(top)/configure.ac
$(library_objects) $(page_objects): include/glibconfig.h include/sodium/version.h
$(library_objects) $(page_objects): flags = -std=c11 -fno-math-errno -ffp-contract=off \
	-fopenmp-simd -Wall -Wno-pass-failed $(WEB_CFLAGS) -I$(top)/lib -I$(top)/src \
	-I$(web)/platform/include $(addprefix -isystem ,include $(glib) $(fftw)/api $(sodium_includes)) \
	-D_GNU_SOURCE -D_WASI_EMULATED_SIGNAL -D__GCC_HAVE_SYNC_COMPARE_AND_SWAP_4 \
	-DPACKAGE_VERSION='"$(version)"' \
	-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_68 -DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_68

# GLib's headers are the system's. Here a long and a pointer have 32 bits.
include/glibconfig.h: $(shell pkg-config --variable=libdir glib-2.0)/glib-2.0/include/glibconfig.h
	mkdir -p $(@D)
	sed -E -e 's/signed long (gu?int64;)/signed long long \1/' \
		-e '/define G_GU?INT64_CONSTANT/ s/(##U?L)\)/\1L)/' \
		-e '/define G_GU?INT64_(MODIFIER|FORMAT)/ s/"l+/"ll/' \
		-e 's/(define GLIB_SIZEOF_(VOID_P|LONG|S?SIZE_T)\s+)8/\14/' $< >$@

# ---- FFTW ----

# The planner composes any size from these codelets. All of them would add a megabyte.
codelets_dft := $(foreach n,2 3 4 5 6 8 10 12 16,n1_$n t1_$n) n1_7 n1_32
codelets_r2cf := $(foreach n,2 3 4 5 6 8 12 16,r2cf_$n r2cfII_$n hf_$n) r2cf_32 \
	$(foreach n,2 4 6 8 16,hc2cf_$n)
codelets_r2cb := $(subst hf_,hb_,$(subst cf,cb,$(subst cfII,cbIII,$(codelets_r2cf))))
fftw_sources := $(wildcard $(addprefix $(fftw)/,$(addsuffix /*.c, \
		kernel dft dft/scalar rdft rdft/scalar reodft))) \
	$(filter-out $(addprefix %/,f77api.c version.c), $(wildcard $(fftw)/api/*.c)) \
	$(codelets_dft:%=$(fftw)/dft/scalar/codelets/%.c) \
	$(codelets_r2cf:%=$(fftw)/rdft/scalar/r2cf/%.c) $(codelets_r2cb:%=$(fftw)/rdft/scalar/r2cb/%.c)
fftw_objects := $(fftw_sources:%.c=objects/%.o) objects/codelets.o
$(fftw_objects): flags = -w -I$(web)/platform/fftw -I$(fftw)

# $(call solvers,NAME,CODELETS) prints one of the planner's tables.
solvers = $(foreach c,$2,echo 'void X (codelet_$c) (planner *);';) \
	echo 'const solvtab X (solvtab_$1) = {$(foreach c,$2,SOLVTAB (X (codelet_$c)),) SOLVTAB_END};'
codelets.c: $(web)/page.mk
	{ echo '#include "kernel/ifftw.h"'; $(call solvers,dft_standard,$(codelets_dft)); \
	  $(call solvers,rdft_r2cf,$(codelets_r2cf)); $(call solvers,rdft_r2cb,$(codelets_r2cb)); \
	  $(call solvers,rdft_r2r,); } >$@

# ---- libsodium ----

# Without a configuration it has only its portable code, which is all that can run here.
sodium_includes := $(sodium)/include $(sodium)/include/sodium include/sodium
sodium_sources := $(shell find $(addprefix $(sodium)/,crypto_generichash crypto_pwhash/argon2 \
	crypto_pwhash/crypto_pwhash.c crypto_stream/chacha20 crypto_verify sodium/codecs.c \
	sodium/utils.c) -name '*.c' | sort)
sodium_objects := $(sodium_sources:%.c=objects/%.o)
$(sodium_objects): include/sodium/version.h
$(sodium_objects): flags = -w -DCONFIGURED=1 -DNATIVE_LITTLE_ENDIAN -DHAVE_INLINE_ASM \
	-DHAVE_WEAK_SYMBOLS -D_WASI_EMULATED_SIGNAL $(addprefix -I,$(sodium_includes))

include/sodium/version.h: $(sodium)/include/sodium/version.h.in
	mkdir -p $(@D)
	sed 's/^@.*@$$//; s/@[A-Z_]*@/0/' $< >$@

# ---- The module ----

objects := $(page_objects) $(library_objects) $(fftw_objects) $(sodium_objects)

objects/%.o: %.c $(web)/page.mk
	mkdir -p $(@D)
	$(WASM_CC) $(target) $(flags) -MMD -MP -c $< -o $@

# The stack comes first in memory, so that an overflow traps.
reader.wasm: $(web)/platform/unreached.txt $(objects)
	$(WASM_CC) $(target) -nostartfiles -Wl,--no-entry,--strip-all,--stack-first \
		-Wl,-z,stack-size=8388608,--error-limit=0,--allow-undefined-file=$< $(objects) -o $@

-include $(objects:.o=.d)
