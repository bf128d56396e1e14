"""`ionhelm cmd` never acts at once when it was asked to preview, or to wait."""

import pytest


@pytest.mark.parametrize(
    "words", ["cancel 4", "sim inject flame_out", "acknowledge", "limit e off", "conjunction clear"]
)
def test_a_dry_run_of_what_has_no_preview_is_refused(words, cmd):
    done = cmd(*words.split(), "--dry-run")
    assert done.status == 2
    assert "has no preview, so nothing was done" in done.err


@pytest.mark.parametrize("words", ["upload plan.json", "replan", "avoid", "cancel 4", "sim pause"])
def test_a_time_for_what_cannot_be_queued_is_refused(words, cmd):
    done = cmd(*words.split(), "--at", "+2h")
    assert done.status == 2
    assert "cannot be queued, so nothing was done" in done.err


@pytest.mark.parametrize("words", ["hold", "avoid start_s=+3h end_s=+4h"])
def test_a_command_of_the_board_with_both_goes_on_to_look_for_a_console(words, cmd):
    done = cmd(*words.split(), "--at", "+2h", "--dry-run")
    assert "no console" in done.err
