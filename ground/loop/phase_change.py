"""Sends the commands that begin a phase, to a board or to guidance in this process."""

from collections.abc import Callable

from ground.loop.endings import Ending
from ground.scenario.phase_commands import PhaseCommand
from ground.scenario.sequencer import Sequencer
from guidance import Guidance, TableError
from hil.dictionary.commands import OPERATION_OF


def command_next_phase(sequencer: Sequencer, t_s: float, obey: Callable[[PhaseCommand], str]) -> Ending | None:
    """`obey` gives the reason for a refusal. None is sent after one, and the run is to end there."""
    for command in sequencer.commands(t_s):
        if reason := obey(command):
            name = sequencer.advanced(t_s).phase.phase_name
            return Ending(
                "missed", f'the next phase, "{name}", could not begin: {command.name} was refused, as {reason}'
            )
    return None


def obey_in_process(guidance: Guidance, command: PhaseCommand) -> str:
    try:
        getattr(guidance, OPERATION_OF.get(command.name, command.name))(**command.arguments)
    except TableError as error:
        return str(error)
    return ""
