import re
from importlib.metadata import metadata


def test_the_examples_run(address, capsys):
    readme = metadata("quadrat")["Description"]
    for example in re.findall(r"```python\n(.*?)```", readme, re.DOTALL):
        exec(example.replace("127.0.0.1:7420", address), {})
    printed = capsys.readouterr().out.splitlines()
    assert printed == ["['hero']", "[[19. 10.]]", "[['hero'], ['wall']]"]
