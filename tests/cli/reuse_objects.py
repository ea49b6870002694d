"""A compiler launcher for CMake: reuse_objects.py BUILD COMPILER ARGUMENTS...

It takes each object from the build that is under test, in place of compiling the same source once more. The source is still
preprocessed with the new build's own flags, so a missing header or include folder shows. Any other file is compiled.
"""
import shutil
import subprocess
import sys
from pathlib import Path

build, *command = sys.argv[1:]
wanted = Path(command[command.index("-o") + 1])
# An object's path from CMakeFiles on names its target and its source.
own = Path(*wanted.parts[wanted.parts.index("CMakeFiles"):])
made = [path for path in (Path(build, folder, own) for folder in (".", "src/python")) if path.exists()]
if made:
    command[command.index("-c")] = "-E"
status = subprocess.run(command).returncode
if made and status == 0:
    shutil.copyfile(made[0], wanted)
sys.exit(status)
