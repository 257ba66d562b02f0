"""The linked firmware behaves exactly as its source does, and is worth linking."""

import pytest

from bench.linker import savings_bytes
from tests.support.builds import linked_folder
from tests.support.long_run import Visitor
from tests.support.virtual_rig import BOARDS, recipe, reference_config
from tribo_host._config.boards import board_kind
from tribo_host._install.build import linked_sources
from tribo_host._install.linker import module_name
from tribo_sim.firmware import SOURCE, Firmware, firmware_in
from tribo_sim.options import Options
from tribo_sim.own_imports import OwnImports
from tribo_sim.rig import VirtualRig
from tribo_sim.scenario import Scenario


@pytest.mark.parametrize("board", BOARDS)
def test_a_run_leaves_the_same_flash_and_pixels(board):
    def play(firmware):
        rig = VirtualRig(reference_config(board), Options(seed=5), firmware)
        Scenario(rig, recipe(cycles=100), [("power-cut", 12_000), ("jam", 22_000)], True).play()
        return type(rig.app.chain).__module__, rig.flash.contents, rig.pixels(), rig.clock.now_us

    from_source, from_linked = play(SOURCE), play(firmware_in(linked_folder(board)))
    assert (from_source[0], from_linked[0]) == ("tribo.measure.chain", "tribo.measure")
    assert from_source[1:] == from_linked[1:]


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize("ending", [[], [("scuffing", 12_000)], [("flash-full", 2_000)]])
def test_nothing_is_loaded_while_the_motor_is_enabled(board, ending):
    rig, loaded = None, []

    class Watched(OwnImports):
        def load(self, name):
            if rig and name not in self.modules:
                loaded.append((name, rig.machine.run_enable))
            return super().load(name)

    imports = Watched(linked_folder(board))
    rig = VirtualRig(reference_config(board), Options(), Firmware(imports.load, imports.modules))
    test = recipe(cycles=15, repeat=2)
    test["steps"] += [test["steps"][0] | {"speed_mrpm": 150_000, "weigh": 1}]
    scenario, visitor = Scenario(rig, test, ending), Visitor(rig)
    while scenario.step():
        visitor.step()
    assert visitor.replies > 10
    assert any(name.startswith("tribo._") for name, _ in loaded)
    assert [name for name, enabled in loaded if enabled] == []


@pytest.mark.parametrize("board", BOARDS)
def test_every_linked_module_that_needs_no_chip_imports_first(board):
    sources = linked_sources(board_kind(board))
    portable = [
        module_name(path)
        for path, text in sources.items()
        if path.endswith(".py") and "ports" not in path
        if not any(needed in text for needed in ("tribo.ports", "machine", "rp2", "select\n"))
    ]
    assert len([OwnImports(linked_folder(board)).load(name) for name in portable]) > 40


@pytest.mark.soak  # a dozen builds
def test_each_rewriting_saves_two_kilobytes_where_the_heap_is_scarcest():
    saved = savings_bytes(board_kind("esp32"))
    # This one is for the table of names, which the Pico's longer list would double first.
    saved["short parameters"] = savings_bytes(board_kind("pico"))["short parameters"]
    assert min(saved.values()) >= 2_000, saved
