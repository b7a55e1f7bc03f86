"""Builds geotune's wheel, which carries the binary. It needs only the standard library.

pip calls the hooks of PEP 517 and PEP 660, and .ci/release runs this file for each platform.
"""

from __future__ import annotations

import argparse
import base64
import hashlib
import io
import os
import re
import stat
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Mapping

VERSION = "1.1.0"
MODULE = "github.com/geotune/geotune"
CLIENT = Path(__file__).resolve().parents[1]
REPOSITORY = CLIENT.parent.parent
LICENCES = "THIRD-PARTY-LICENSES"

METADATA = """\
Metadata-Version: 2.1
Name: geotune
Version: {version}
Summary: Stochastic optimization on manifolds, to call from Python or to watch and steer in the terminal
Requires-Python: >=3.8
Classifier: Typing :: Typed
Provides-Extra: numpy
Requires-Dist: numpy>=1.21; extra == "numpy"
"""

# The binary is static, so it suits any C library. Go 1.26 needs macOS 12.
PLATFORM_TAGS = {
    "linux/amd64": ["manylinux2014_x86_64", "manylinux_2_17_x86_64", "musllinux_1_1_x86_64"],
    "linux/arm64": ["manylinux2014_aarch64", "manylinux_2_17_aarch64", "musllinux_1_1_aarch64"],
    "darwin/amd64": ["macosx_12_0_x86_64"],
    "darwin/arm64": ["macosx_12_0_arm64"],
    "windows/amd64": ["win_amd64"],
    "windows/arm64": ["win_arm64"],
}


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return write_local_wheel(Path(wheel_directory), package_files())


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return write_local_wheel(Path(wheel_directory), {"geotune.pth": os.fsencode(CLIENT) + b"\n"})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Packs the Python code alone, so what is installed from it needs geotune on the PATH."""
    name = f"geotune-{VERSION}"
    paths = [CLIENT / "pyproject.toml", CLIENT / "geotune.py", Path(__file__).resolve(), *private_modules()]
    files = {path.relative_to(CLIENT).as_posix(): path.read_bytes() for path in paths}
    files["PKG-INFO"] = METADATA.format(version=VERSION).encode()
    with tarfile.open(Path(sdist_directory, name + ".tar.gz"), "w:gz") as archive:
        for path, content in files.items():
            entry = tarfile.TarInfo(f"{name}/{path}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return name + ".tar.gz"


def private_modules() -> list[Path]:
    return sorted((CLIENT / "_geotune").rglob("*.py"))


def package_files() -> dict[str, bytes]:
    """Installs geotune.py as a package, since only a package can say that it is typed."""
    files = {path.relative_to(CLIENT).as_posix(): path.read_bytes() for path in private_modules()}
    files["geotune/__init__.py"] = (CLIENT / "geotune.py").read_bytes()
    files["geotune/py.typed"] = b""
    files["_geotune/py.typed"] = b""
    return files


def write_local_wheel(folder: Path, files: Mapping[str, bytes]) -> str:
    """Writes a wheel for this machine. Run needs no binary, so one that cannot be built is left out."""
    with tempfile.TemporaryDirectory() as stage:
        try:
            binary = build_binary(Path(stage), target="", release="")
        except (OSError, subprocess.CalledProcessError) as error:
            print(f"warning: installing geotune without its binary, which needs Go and the whole repository "
                  f"({error}). Run works; all else needs geotune on the PATH.", file=sys.stderr)
            return write_wheel(folder, VERSION, ["any"], files, None)
        return write_wheel(folder, VERSION, [re.sub(r"[-.]", "_", sysconfig.get_platform())], files, binary)


def build_binary(folder: Path, target: str, release: str) -> Path:
    """Builds for OS/ARCH, or else for this machine, and puts the dependencies' licences beside the binary."""
    if MODULE not in (REPOSITORY / "go.mod").read_text(encoding="utf-8").split():
        raise FileNotFoundError(f"{REPOSITORY} is not geotune's repository")
    system, _, architecture = target.partition("/")
    environment = dict(os.environ, CGO_ENABLED="0", GOOS=system, GOARCH=architecture)

    def go(*arguments: str) -> str:
        return subprocess.check_output(["go", *arguments], cwd=REPOSITORY, env=environment, encoding="utf-8")

    binary = folder.resolve() / ("geotune" + go("env", "GOEXE").strip())
    go("build", "-trimpath", "-ldflags", f"-s -w -X {MODULE}/internal/cli.version={release}", "-o", str(binary), ".")
    modules = go("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", ".")
    folders = dict(line.split(" ", 1) for line in modules.splitlines() if line)
    folders["Go"] = go("env", "GOROOT").strip()
    (folder / LICENCES).write_bytes(gather_licences(folders))
    return binary


def gather_licences(folders: Mapping[str, str]) -> bytes:
    """The binary holds its dependencies' code and fonts, whose licences must go with it."""
    text = b""
    for module, folder in sorted(folders.items()):
        for path in sorted(Path(folder).iterdir()):
            if path.is_file() and re.match(r"licen[cs]e|copying|notice", path.name, re.IGNORECASE):
                text += f"\n==== {module}: {path.name}\n\n".encode() + path.read_bytes()
    return text


def write_wheel(folder: Path, version: str, platforms: list[str], code: Mapping[str, bytes],
                binary: Path | None) -> str:
    info = f"geotune-{version}.dist-info"
    scripts = f"geotune-{version}.data/scripts/"
    files = dict(code)
    if binary is not None:
        files[scripts + binary.name] = binary.read_bytes()
        files[f"{info}/licenses/{LICENCES}"] = binary.with_name(LICENCES).read_bytes()
        if (REPOSITORY / "LICENSE").is_file():
            files[f"{info}/licenses/LICENSE"] = (REPOSITORY / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = METADATA.format(version=version).encode()
    lines = ["Wheel-Version: 1.0", "Generator: geotune_build", f"Root-Is-Purelib: {str(binary is None).lower()}"]
    lines += [f"Tag: py3-none-{platform}" for platform in platforms]
    files[f"{info}/WHEEL"] = "\n".join([*lines, ""]).encode()
    record = [f"{path},sha256={digest(content)},{len(content)}" for path, content in files.items()]
    files[f"{info}/RECORD"] = "\n".join([*record, f"{info}/RECORD,,", ""]).encode()

    name = f"geotune-{version}-py3-none-{'.'.join(platforms)}.whl"
    with zipfile.ZipFile(folder / name, "w") as archive:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.create_system = 3  # Unix, whose permissions follow
            entry.external_attr = (stat.S_IFREG | (0o755 if path.startswith(scripts) else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")


def wheel_version(release: str) -> str:
    """Turns v1.2.0 or v1.2.0-rc.1 into Python's spelling, and any other name into a local version."""
    tag = re.fullmatch(r"v?(\d+(?:\.\d+)+)(?:-(rc)\.?(\d+))?", release)
    if tag:
        return "".join(tag.groups(""))
    return VERSION + "+" + ".".join(re.findall(r"[a-z0-9]+", release.lower()))


def main() -> None:
    parser = argparse.ArgumentParser(description="Build one platform's binary and wheel, and print the wheel's path.")
    parser.add_argument("target", help="OS/ARCH")
    parser.add_argument("release", help="the release's name")
    parser.add_argument("stage", type=Path, help="the folder for the binary and its licences")
    parser.add_argument("dist", type=Path, help="the folder for the wheel")
    arguments = parser.parse_args()
    binary = build_binary(arguments.stage, arguments.target, arguments.release)
    if arguments.target in PLATFORM_TAGS:
        version = wheel_version(arguments.release)
        name = write_wheel(arguments.dist, version, PLATFORM_TAGS[arguments.target], package_files(), binary)
        print(arguments.dist / name)
    else:
        print(f"no wheel for {arguments.target}: it has no platform tag", file=sys.stderr)


if __name__ == "__main__":
    main()
