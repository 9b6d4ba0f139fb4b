"""Takes from LibreOffice what it needs to reach files and the network, and to be reached."""

import contextlib
import hashlib
import os

import uno

# These lead into packages and LibreOffice's own resources. The other providers lead to files and the network.
LOCAL_SCHEMES = ("vnd.sun.star.", "vnd.libreoffice.image", "private")
WEBDAV_SCHEME = "vnd.sun.star.webdav"
# Debian keeps parts of the installation here.
SHARED_FOLDERS = ("/usr/share/libreoffice", "/etc/libreoffice")


def remove_socket(profile: str) -> None:
    """Unconfined, LibreOffice listens for its second instance at a socket outside TMPDIR, which a kill would leave."""
    digest = hashlib.md5(profile.encode("utf-16-le"), usedforsecurity=False).digest()
    name = "SingleOfficeIPC_" + "".join(f"{byte:x}" for byte in digest)
    for folder in ("/tmp", "/var/tmp"):
        with contextlib.suppress(OSError):
            os.unlink(f"{folder}/OSL_PIPE_{os.getuid()}_{name}")


def limit_reach(services: object, folders: list[str]) -> None:
    """Takes away the network, and all files outside these folders. This holds also where the kernel cannot confine."""
    broker = services.createInstance("com.sun.star.ucb.UniversalContentBroker")
    for entry in broker.queryContentProviders():
        if not entry.Scheme.startswith(LOCAL_SCHEMES) or entry.Scheme.startswith(WEBDAV_SCHEME):
            broker.deregisterContentProvider(entry.ContentProvider, entry.Scheme)
        if entry.Scheme == "file":
            for folder in (*folders, *SHARED_FOLDERS):
                broker.registerContentProvider(entry.ContentProvider, f'"{uno.systemPathToFileUrl(folder)}".*', False)
