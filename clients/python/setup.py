"""Generates quadrat.v1 from the project's protos. A source archive has it already."""

import re
import shutil
import subprocess
from pathlib import Path

from setuptools import setup

HERE = Path(__file__).resolve().parent
PROTO = HERE.parent.parent / "proto"
GENERATED = HERE / "src" / "quadrat" / "v1"


def generate(protos: list[Path]) -> None:
    if shutil.which("protoc") is None:
        raise SystemExit("Building the client needs protoc 3.21 or later on the PATH.")
    shutil.rmtree(GENERATED, ignore_errors=True)
    out = HERE / "src"
    subprocess.run(
        ["protoc", f"-I{PROTO}", f"--python_out={out}", f"--pyi_out={out}", *protos], check=True
    )
    # An older protoc names a parameter twice when a message has a field "self".
    for stub in GENERATED.glob("*.pyi"):
        stub.write_text(re.sub(r"\(self, (?=.*\bself: )", "(self_, ", stub.read_text()))
    (GENERATED / "__init__.py").write_text('"""The messages of the API."""\n')


def oldest_protobuf() -> str:
    """Generated code needs a runtime as new as its protoc, which from 25 on names its version."""
    code = (GENERATED / "shape_pb2.py").read_text()
    named = re.search(r"Protobuf Python Version: ([\d.]+)", code)
    return named[1] if named else "4.21.12"


if protos := sorted(PROTO.glob("quadrat/v1/*.proto")):
    generate(protos)
setup(install_requires=["grpcio>=1.51", "numpy>=1.24", f"protobuf>={oldest_protobuf()}"])
