# Builds the C alone with other compilers, warnings as errors. On Debian and Ubuntu this needs the packages
# clang, gcc-mingw-w64-x86-64-win32, gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user.
OUT = ../../build/checks
SOURCES = $(shell find .. -name '*.[ch]')

# The flags that setup.py gives to both gcc and clang.
FLAGS = -std=c11 -O3 -ffp-contract=off -fno-math-errno -fno-trapping-math -Wall -Wextra -Wshadow -Wvla
AVX2 = -mavx2 -mfma -mbmi -mbmi2
AVX512 = $(AVX2) -mavx512f -mavx512dq -mavx512bw -mavx512vl -mprefer-vector-width=512
# MSVC has no GNU extensions, and a thread on macOS or musl may have little stack.
STRICT = -Werror -pedantic -Wframe-larger-than=65536

.PHONY: all aarch64 clang windows msvc-syntax
.SECONDARY:

all: aarch64 clang windows msvc-syntax

aarch64: $(OUT)/aarch64/known_answers.exe
	qemu-aarch64 $<

clang: $(OUT)/clang/known_answers.exe
	$<

windows: $(OUT)/windows/known_answers.exe

msvc-syntax:
	clang --target=x86_64-w64-mingw32 -fms-extensions -std=c11 -fsyntax-only -Werror msvc_syntax.c

$(OUT)/aarch64/%: COMPILER = aarch64-linux-gnu-gcc -static
$(OUT)/aarch64/%: AVX2 =
$(OUT)/aarch64/%: AVX512 =
$(OUT)/clang/%: COMPILER = clang
$(OUT)/windows/%: COMPILER = x86_64-w64-mingw32-gcc

COMPILE = mkdir -p $(@D) && $(COMPILER) $(FLAGS) $(STRICT) -o $@

$(OUT)/%/baseline.o: $(SOURCES)
	$(COMPILE) -c ../builds/baseline.c

$(OUT)/%/avx2.o: $(SOURCES)
	$(COMPILE) $(AVX2) -c ../builds/avx2.c

$(OUT)/%/avx512.o: $(SOURCES)
	$(COMPILE) $(AVX512) -c ../builds/avx512.c

$(OUT)/%/known_answers.exe: $(OUT)/%/baseline.o $(OUT)/%/avx2.o $(OUT)/%/avx512.o
	$(COMPILE) known_answers.c ../dispatch.c $^ -lm
