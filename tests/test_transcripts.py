"""Each file under transcripts/ holds scenarios of this form:

    === The title
    --- plan 1-2 2-3      (see networks.py; or `--- lab NAME` for a bundled lab)
    --- all               (config for every router)
    --- R1                (config for one; `--- R1 R2` for several)
    --- session           (converges first; `--- session cold` does not)

Each runs twice, the second time with every frame encoded and decoded on its way.
"""

import re
from pathlib import Path

import pytest
from networks import plan
from transcript import play

FOLDER = Path(__file__).parent / "transcripts"
SCENARIOS = {
    f"{path.stem}: {title}": body
    for path in sorted(FOLDER.glob("*.txt"))
    for title, body in re.findall(r"^=== (.*)\n((?:(?!=== ).*\n)*)", path.read_text(), re.M)
}


def source_of(sections):
    links, everywhere, configs = "", "", {}
    for heading, text in sections:
        kind, _, rest = heading.partition(" ")
        if kind == "lab":
            return rest
        if kind == "plan":
            links = rest
        elif kind == "all":
            everywhere = text
        else:
            for name in heading.split():
                configs[name] = configs.get(name, "") + text.replace("{n}", name[1:])
    if links:
        return plan(links, everywhere, **configs)
    return {name if "." in name else f"{name}.cfg": text for name, text in configs.items()}


@pytest.mark.parametrize("wire", ["", "bytes"])
@pytest.mark.parametrize("title", SCENARIOS)
def test_transcript(title, wire, open_lab, monkeypatch):
    monkeypatch.setenv("IOSIM_THROUGH_THE_WIRE", wire)
    *sections, (heading, session) = re.findall(
        r"^--- (.*)\n((?:(?!--- ).*\n)*)", SCENARIOS[title], re.M
    )
    lab = open_lab(source_of(sections), converge="cold" not in heading)
    assert not lab.warnings or "warned" in heading
    play(lab, session)
