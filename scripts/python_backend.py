"""A build backend for pip (PEP 517) that runs CMake. CMAKE_ARGS adds options."""
import base64
import hashlib
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VERSION = re.findall(r"project\(voltadd VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
NAME = f"voltadd-{VERSION}"
# NumPy is an extra, since requiring it would send pip to an index.
METADATA = f"""Metadata-Version: 2.1
Name: voltadd
Version: {VERSION}
Summary: Least-energy approximate adders, with exact errors
Requires-Python: >=3.9
Provides-Extra: arrays
Requires-Dist: numpy; extra == "arrays"
"""
TAG = "cp{0}{1}-cp{0}{1}-{2}".format(*sys.version_info[:2], re.sub(r"[-.]", "_", sysconfig.get_platform()))


def built_package() -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as build:
        options = shlex.split(os.environ.get("CMAKE_ARGS", ""))
        configure = ["cmake", "-S", str(ROOT), "-B", build, "-DVOLTADD_PYTHON=ON", f"-DPython3_EXECUTABLE={sys.executable}",
                     *options]
        if subprocess.run(configure).returncode != 0:
            sys.exit("On Debian, 'scripts/install_dependencies.sh build python' installs what the build needs.")
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(min(8, os.cpu_count() or 1)))
        subprocess.run(["cmake", "--build", build, "--target", "voltadd_python", "--parallel", jobs], check=True)
        return {f"voltadd/{path.name}": path.read_bytes() for path in sorted(Path(build, "python/voltadd").iterdir())}


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    folder = Path(metadata_directory, f"{NAME}.dist-info")
    folder.mkdir()
    (folder / "METADATA").write_text(METADATA)
    return folder.name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    info = f"{NAME}.dist-info"
    files = {**built_package(), f"{info}/METADATA": METADATA.encode(),
             f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: voltadd\nRoot-Is-Purelib: false\nTag: {TAG}\n".encode()}
    files[f"{info}/RECORD"] = ("".join(record_line(*entry) for entry in files.items()) + f"{info}/RECORD,,\n").encode()
    path = Path(wheel_directory, f"{NAME}-{TAG}.whl")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, content in files.items():
            wheel.writestr(name, content)
    return path.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    path = Path(sdist_directory, f"{NAME}.tar.gz")
    with tarfile.open(path, "w:gz") as archive, tempfile.TemporaryDirectory() as folder:
        for name in ("CMakeLists.txt", "README.md", "pyproject.toml", "docs", "experiments", "include", "models", "scripts", "src"):
            archive.add(ROOT / name, f"{NAME}/{name}")
        archive.add(Path(folder, prepare_metadata_for_build_wheel(folder), "METADATA"), f"{NAME}/PKG-INFO")
    return path.name
