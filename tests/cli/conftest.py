import json

import pytest

from fmt_desktop._cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Gives the command's JSON, else its text, else its messages. Those are also in `run.said`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        ended = main(arguments)
        out, run.said = capsys.readouterr()
        assert ended == status, run.said
        return json.loads(out) if out[:1] in ("{", "[") else out or run.said

    return run
