import re
from importlib.metadata import metadata

from nodes import ROOT


def blocks(language, text):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_examples_run(address, capsys):
    readme = metadata("quadrat")["Description"]
    for example in blocks("python", readme):
        exec(example.replace("127.0.0.1:7420", address), {})
    printed = capsys.readouterr().out.splitlines()
    assert printed == ["['hero']", "[[19. 10.]]", "['ann'] ['bo']", "[['hero'], ['wall']]"]


def test_the_fleet_guide_prints_what_it_says(address, capsys):
    guide = (ROOT / "docs" / "zones.md").read_text()
    exec("".join(blocks("python", guide)).replace("127.0.0.1:7420", address), {})

    def by_van(text):
        return sorted(text.splitlines(), key=lambda line: line.split()[0])

    assert by_van(capsys.readouterr().out) == by_van("".join(blocks("text", guide)))
