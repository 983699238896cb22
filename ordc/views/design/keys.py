"""The Design page's own key. The designs themselves are in the scenario."""

from typing import Annotated

from ordc.keys.group import KeyGroup
from ordc.views.held_file import held_file_key


class DesignKeys(KeyGroup):
    curve_file: Annotated[str, held_file_key("A table of curves that awaits an answer")] = ""
