import pytest

import tribo_host


@pytest.fixture(scope="session")
def analysed(tmp_path_factory):
    """The summary of a file made of these lines, with its notes as one text under `said`."""
    path = tmp_path_factory.mktemp("trace") / "export.txt"

    def run(lines, saved_as="utf-8", **options):
        path.write_bytes("\r\n".join(lines).encode(saved_as))
        result = tribo_host.analyze(path, **options)
        return result.summary | {"said": " ".join(result.summary["warnings"] + result.notes)}

    return run
