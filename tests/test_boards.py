"""Boots on each kind of machine. `make stress` tries every combination."""

import pytest

from support.boards import Board, check_board


@pytest.mark.slow
@pytest.mark.parametrize("board", [
    Board(1, "q35", "uefi", 128, "-O0"),
    Board(2, "pc", "bios", 128, "-O2"),
    Board(4, "pc", "bios", 6144, "-O0"),
    Board(8, "pc", "bios", 128, "-O0"),
    Board(32, "q35", "bios", 128, "-O2"),
], ids=str)
def test_every_cpu_and_all_memory_are_found(board):
    check_board(board)


def test_a_program_gets_memory_above_4_gib():
    """It fills more than there is below."""
    check_board(Board(1, "q35", "bios", 6144, "-O2"), 80, ",max-ram-below-4g=64M")
