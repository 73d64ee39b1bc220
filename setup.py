"""Builds the core. Everything else about the package is in pyproject.toml."""

import os
import subprocess
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# No contraction, so that only the fused operations written in the source are fused. Without errno and traps
# the compiler may vectorise sqrt and conditional arithmetic; results stay IEEE.
GNU_FLAGS = [
    "-std=c11",
    "-O3",
    "-g0",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fno-trapping-math",
    "-fno-wrapv",
]
# gcc would fuse the loops of two dates, and then gather lane by lane the rows that a table of cells points to.
GCC_ONLY = "-fno-loop-unroll-and-jam"
GNU_WARNINGS = ["-Wall", "-Wextra", "-Wshadow", "-Wvla"]
GNU_AVX2 = ["-mavx2", "-mfma", "-mbmi", "-mbmi2"]
GNU_AVX512 = [*GNU_AVX2, "-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl", "-mprefer-vector-width=512"]
# Without whole-program optimisation, which setuptools turns on, each build keeps to its own instruction set.
MSVC_FLAGS = ["/std:c11", "/O2", "/fp:precise", "/GL-"]
# `make sanitize` sets this, with clang. It also turns on Cython's bounds checks. The checks left out would keep the
# loops from being vectorised, and a stray pointer that is used is still caught by its address.
SANITIZE = bool(os.environ.get("MCX_SANITIZE"))
SANITIZERS = [
    "-fsanitize=address,undefined",
    "-fno-sanitize=alignment,null,object-size,pointer-overflow",
    "-fno-sanitize-recover=all",
    "-g1",
] * SANITIZE
C_FILES = sorted(str(path) for path in Path("csrc").rglob("*.[ch]"))


def accepts(compiler, flag):
    command = [*compiler.compiler_so, flag, "-Werror", "-E", "-x", "c", os.devnull]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def build_flags(compiler):
    """The flags for each build of the kernels. The wide ones are empty away from x86-64."""
    if compiler.compiler_type == "msvc":
        common, wide = MSVC_FLAGS, {"avx2": ["/arch:AVX2"], "avx512": ["/arch:AVX512"]}
    else:
        strict = ["-Werror"] if os.environ.get("MCX_WERROR") else []
        common = GNU_FLAGS + [GCC_ONLY] * accepts(compiler, GCC_ONLY) + GNU_WARNINGS + strict + SANITIZERS
        wide = {"avx2": GNU_AVX2, "avx512": GNU_AVX512}
    target = os.environ.get("ARCHFLAGS") or sysconfig.get_platform()
    if "universal2" in target or ("arm64" in target and "x86_64" in target):
        wide = {
            name: [part for flag in flags for part in ("-Xarch_x86_64", flag)] for name, flags in wide.items()
        }
    elif not any(name in target for name in ("x86_64", "amd64")):
        wide = dict.fromkeys(wide, ())
    return {name: [*common, *flags] for name, flags in {"baseline": (), **wide}.items()}


class BuildKernels(build_ext):
    """Links one build of the kernels for each instruction set into the dispatch module."""

    def build_extensions(self):
        # MSVC would otherwise set itself up on several threads at once.
        if not getattr(self.compiler, "initialized", True):
            self.compiler.initialize()
        self.parallel = self.parallel or True
        super().build_extensions()

    def build_extension(self, extension):
        if extension.name.endswith(".dispatch"):
            builds = build_flags(self.compiler)
            self.mkpath(str(Path(self.build_temp, "csrc", "builds")))
            with ThreadPoolExecutor() as pool:
                extension.extra_objects = list(pool.map(self.compile_kernels, builds, builds.values()))
        super().build_extension(extension)

    def compile_kernels(self, name, flags):
        source = str(Path("csrc", "builds", f"{name}.c"))
        return self.compiler.compile([source], output_dir=self.build_temp, extra_postargs=flags)[0]


def extension(source):
    return Extension(
        f"mcx._core.{source.stem}",
        [source.as_posix(), *(["csrc/dispatch.c"] if source.stem == "dispatch" else [])],
        include_dirs=["csrc", numpy.get_include()],
        depends=C_FILES,
        extra_compile_args=[] if os.name == "nt" else ["-O1", "-g0", "-ffp-contract=off", *SANITIZERS],
    )


setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=cythonize(
        [extension(source) for source in sorted(Path("src/mcx/_core").glob("*.pyx"))],
        include_path=["src"],
        build_dir="build/sanitize/cython" if SANITIZE else "build/cython",
        compiler_directives={"language_level": 3, "boundscheck": SANITIZE, "wraparound": False},
        quiet=True,
    ),
)
