import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def test_the_examples_in_the_manual_hold(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    pages = "".join((ROOT / "docs" / page).read_text("utf-8") for page in ["python.md", "planning.md"])
    examples = re.findall(r"```python\n(.*?)```", pages, re.DOTALL)
    assert len(examples) >= 2
    for example in examples:
        exec(example, {})
