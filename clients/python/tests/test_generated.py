import importlib
import subprocess
from pathlib import Path

from google.protobuf.descriptor_pb2 import FileDescriptorProto, FileDescriptorSet
from nodes import ROOT

import quadrat.v1


def without_json_names(messages):
    """Generated code leaves them out."""
    for message in messages:
        without_json_names(message.nested_type)
        for field in message.field:
            field.ClearField("json_name")


def test_the_generated_code_is_that_of_the_protos(tmp_path):
    protos = sorted((ROOT / "proto").glob("quadrat/v1/*.proto"))
    subprocess.run(["protoc", f"-I{ROOT}/proto", f"-o{tmp_path}/set", *protos], check=True)
    advice = "run clients/python/generate"
    modules = Path(quadrat.v1.__file__).parent.glob("*_pb2.py")
    assert {each.stem for each in modules} == {f"{each.stem}_pb2" for each in protos}, advice
    for file in FileDescriptorSet.FromString((tmp_path / "set").read_bytes()).file:
        module = importlib.import_module(f"quadrat.v1.{Path(file.name).stem}_pb2")
        without_json_names(file.message_type)
        assert FileDescriptorProto.FromString(module.DESCRIPTOR.serialized_pb) == file, advice
