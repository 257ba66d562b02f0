import json
import random
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from serial.tools import list_ports

from tests.support.cable import cabled, flash_after, logs_on
from tests.support.virtual_rig import virtual_rig
from tribo_host._link import Client
from tribo_host._link.download import begins_log
from tribo_host._results import load_run
from tribo_sim.pty_console import served


def copies():
    return sorted(Path("runs").glob("*/*/run.log"))


def released(rig):
    return [rig.app.store.is_collected(run_id) for run_id in rig.app.store.run_ids()]


@pytest.mark.parametrize(("board", "seed"), [("pico", 1), ("esp32", 2)])
def test_dropped_corrupted_and_cut_off_it_ends_identical(cli, tmp_path, two_runs, board, seed):
    rig = virtual_rig(board, files=two_runs)
    with cabled(rig, tmp_path / "port", error_rate=0.001, seed=seed) as cable:
        cable.unplug_after_bytes = 5000
        cut = cli("collect", "--port", cable.port)
        assert (cut.status, "collect again" in cut.err) == (1, True)
        assert (copies(), released(rig)) == ([], [False, False])
        cable.replug()
        assert cli("collect", "--port", cable.port).status == 0
    assert cable.errors > 10
    assert [path.read_bytes() for path in copies()] == logs_on(rig)
    assert released(rig) == [True, True]


def test_a_long_log_is_verified_in_parts_so_that_a_stop_gets_its_turn(monkeypatch):
    log = random.Random(1).randbytes(50_000)
    spans = []
    with served(virtual_rig(files={"/runs/000001.log": log}), 10) as port, Client(port) as client:
        call = client.call

        def watched(command, **arguments):
            spans.append(arguments["size"] - arguments["offset"])
            return call(command, **arguments)

        monkeypatch.setattr(client, "call", watched)
        assert begins_log(client, 1, len(log), log)
        assert (sum(spans), max(spans) < 20_000) == (len(log), True)
        assert not begins_log(client, 1, len(log), log[:-1] + bytes([log[-1] ^ 1]))


def test_it_skips_what_it_has_and_keeps_names_as_text(cli, tmp_path, two_runs):
    rig = virtual_rig(files=two_runs)
    with cabled(rig, tmp_path / "port") as cable:
        done = cli("collect", "--port", cable.port)
        assert "2 runs collected, 0 already here" in done.out
        assert load_run(copies()[0].parent).name == "Сталь 45 / чугун СЧ20"
        names = [path.parent.name for path in copies()]
        assert names == ["run-0001-Сталь-45-чугун-СЧ20", "run-0002-second"]

        copies()[0].parent.rename(copies()[0].parent.with_name("for the customer"))
        before = {path: path.stat().st_mtime_ns for path in copies()}
        again = json.loads(cli("collect", "--port", cable.port, "--json").out)
    assert [(run["changed"], run["released"]) for run in again["rigs"][0]["runs"]] == [
        (False, True)
    ] * 2
    assert {path: path.stat().st_mtime_ns for path in copies()} == before


def test_a_partial_copy_is_continued_and_a_wrong_one_is_found_out(cli, two_runs, monkeypatch):
    rig = virtual_rig(files=two_runs)
    first, second = logs_on(rig)
    incoming = Path("runs", rig.board.unique_id, ".incoming")
    incoming.mkdir(parents=True)
    (incoming / "000001.log").write_bytes(first[:3000])
    (incoming / "000002.log").write_bytes(b"x" * 3000)
    reads, call = [], Client.call

    def noting(self, command, **arguments):
        if command == "read":
            reads.append((arguments["run"], arguments["offset"]))
        return call(self, command, **arguments)

    monkeypatch.setattr(Client, "call", noting)
    with served(rig, 5) as port:
        assert cli("collect", "--port", port).status == 0
    assert (reads[0], (1, 0) in reads, (2, 0) in reads) == ((1, 3000), False, True)
    assert [path.read_bytes() for path in copies()] == [first, second]


def test_a_wiped_board_that_counts_from_1_again_overwrites_nothing(cli):
    logs = []
    for cycles in (3, 4):
        rig = virtual_rig(files=flash_after("same name", cycles=cycles))
        logs += logs_on(rig)
        with served(rig, 5) as port:
            assert cli("collect", "--port", port).status == 0
    assert sorted(path.read_bytes() for path in copies()) == sorted(logs)


def test_an_unreadable_log_is_kept_and_holds_back_no_other(cli, two_runs):
    rig = virtual_rig(files=two_runs | {"/runs/000001.log": b"ruined"})
    with served(rig, 5) as port:
        for _ in range(2):
            outcome = cli("collect", "--port", port)
            assert (outcome.status, "run 1: copied, but cannot" in outcome.err) == (1, True)
    assert [path.read_bytes() for path in copies()] == logs_on(rig)


def test_a_run_is_not_released_unless_its_folder_was_written(cli, two_runs, monkeypatch):
    def disk_full(run, folder):
        raise OSError(28, "No space left on device", str(folder))

    rig = virtual_rig(files=two_runs)
    with served(rig, 5) as port:
        Path("file").touch()
        assert cli("collect", "--port", port, "--out", "file").status == 2
        monkeypatch.setattr("tribo_host._link.archive.save_run", disk_full)
        assert "No space left" in cli("collect", "--port", port).err
    assert released(rig) == [False, False]


def test_all_serves_every_rig_and_without_it_one_must_be_chosen(cli, two_runs, monkeypatch):
    rigs = [virtual_rig(files=two_runs, apart=True, seed=seed) for seed in range(2)]
    rigs[1].config["rig_name"] = "Стенд №2"
    with served(rigs[0], 5) as first, served(rigs[1], 5) as second:
        attached = {first: 0x2E8A, second: 0x10C4, "unplugged": 0x1A86, "a-modem": 0x1234}
        ports = [SimpleNamespace(device=device, vid=vid) for device, vid in attached.items()]
        monkeypatch.setattr(list_ports, "comports", lambda: ports)
        refused = cli("collect")
        assert (refused.status, "Стенд №2" in refused.err, "--port" in refused.err) == (
            2,
            True,
            True,
        )
        outcome = cli("collect", "--all")
        assert (outcome.status, "unplugged" in outcome.err, "modem" in outcome.err) == (
            0,
            True,
            False,
        )
        assert [path.read_bytes() for path in copies()] == logs_on(rigs[0]) + logs_on(rigs[1])
        assert copies()[-1].parents[1].name.startswith("Стенд-2-")

        del ports[1]
        shutil.rmtree("runs")
        assert "2 runs collected" in cli("collect").out
