from textwrap import dedent

import pytest

from algebra.plugin.sources import read_source


def read(tmp_path, text):
    (tmp_path / "file.py").write_text(dedent(text))
    return read_source(tmp_path / "file.py")


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        ("import chainproof as cp\n@cp.claim('A')\ndef f(): pass", ["A"]),
        ("from algebra import claim as says\n@says(title='A')\ndef f(): pass", ["A"]),
        ("from .model import claim\nf = claim(name)(g)", ["name"]),
        ("from algebra import *\n@claim('A')\ndef f(: pass", ["@claim('A')"]),
        ("from algebra import claim\ntext = '''\n@claim('A')\n'''", []),
        ("@claim('A')\ndef f(): pass", ["A"]),
        ("claim = make()\nclaim('A')", []),
        ("from insurance import claim\n@claim('A')\ndef f(): pass", []),
        ("from os import *\ndef claim(x): pass\nclaim('A')", []),
    ],
)
def test_only_our_claims_are_found(tmp_path, text, titles):
    assert [mention.title for mention in read(tmp_path, text).claims] == titles


def test_a_check_made_for_its_error_is_not_thrown_away(tmp_path):
    text = """\
        from chainproof import exact, limits, prove
        with pytest.raises(InputError):
            prove(a)
        with limits(states=9):
            exact(a, b)
        assert prove(a)
    """
    assert read(tmp_path, text).discarded == [(5, "exact")]
