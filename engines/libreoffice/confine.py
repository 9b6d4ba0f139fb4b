"""Runs a program that can read only the system and the working folder, and cannot use TCP.

LibreOffice has no setting that stops every way of linking a file, so the kernel (Landlock, Linux 5.13) is asked to.
Its arguments: the folder of the installation, then the command.
"""

import contextlib
import ctypes
import os
import struct
import sys
from collections.abc import Iterator

CREATE_RULESET, ADD_RULE, RESTRICT_SELF = 444, 445, 446
ASK_VERSION = PATH_BENEATH = 1
NO_NEW_PRIVILEGES = 38
WRITE_FILE, READ_FILE = 1 << 1, 1 << 2
BIND_AND_CONNECT_TCP = 3
FIRST_VERSION_WITH_TCP = 4

SYSTEM = """
    /bin /lib /lib64 /usr/bin /usr/lib /usr/lib64 /usr/libexec /usr/share /usr/local/lib /sys/devices/system/cpu
    /proc/cpuinfo /proc/meminfo /dev/urandom /var/lib/libreoffice /var/spool/libreoffice
    /etc/libreoffice /etc/fonts /etc/ld.so.cache /etc/localtime /etc/nsswitch.conf /etc/papersize /etc/passwd
""".split()


def font_paths() -> Iterator[bytes]:
    """Wherever the operator has told fontconfig to look."""
    fontconfig = ctypes.CDLL("libfontconfig.so.1")
    fontconfig.FcInitLoadConfig.restype = ctypes.c_void_p
    fontconfig.FcStrListNext.restype = ctypes.c_char_p
    config = ctypes.c_void_p(fontconfig.FcInitLoadConfig())
    for paths in (fontconfig.FcConfigGetFontDirs, fontconfig.FcConfigGetCacheDirs, fontconfig.FcConfigGetConfigFiles):
        paths.restype = ctypes.c_void_p
        listed = ctypes.c_void_p(paths(config))
        while path := fontconfig.FcStrListNext(listed):
            yield path


def confine(installation: str) -> None:
    libc = ctypes.CDLL(None, use_errno=True)
    version = libc.syscall(CREATE_RULESET, None, ctypes.c_size_t(0), ASK_VERSION) if sys.platform == "linux" else 0
    if version < 1:
        return
    network = BIND_AND_CONNECT_TCP if version >= FIRST_VERSION_WITH_TCP else 0
    handled = struct.pack("=QQ", READ_FILE | WRITE_FILE, network)
    rules = libc.syscall(CREATE_RULESET, handled, ctypes.c_size_t(len(handled)), 0)
    readable = [(path, READ_FILE) for path in (installation, *SYSTEM, *font_paths())]
    for path, access in (*readable, (".", READ_FILE | WRITE_FILE), ("/dev/null", READ_FILE | WRITE_FILE)):
        with contextlib.suppress(OSError):
            libc.syscall(ADD_RULE, rules, PATH_BENEATH, struct.pack("=Qi", access, os.open(path, os.O_PATH)), 0)
    if libc.prctl(NO_NEW_PRIVILEGES, *map(ctypes.c_ulong, (1, 0, 0, 0))) or libc.syscall(RESTRICT_SELF, rules, 0):
        raise OSError(ctypes.get_errno(), "Landlock refused the rules")


confine(sys.argv[1])
os.execv(sys.argv[2], sys.argv[2:])
