"""Line editing on a terminal. Nothing here is imported otherwise."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import PygmentsLexer

from omega_dsl.ui.lexer import OmegaLexer


def _history() -> History:
    try:
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "omega-dsl"
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        (folder / "history").touch()
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return FileHistory(folder / "history")


class _Completer(Completer):
    def __init__(self, words: Callable[[str], Iterable[str]]) -> None:
        self.words = words

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        text = document.text_before_cursor
        if path := re.fullmatch(r":(?:load|save) +(.*)", text):
            yield from PathCompleter(expanduser=True).get_completions(Document(path[1]), complete_event)
            return
        typed = re.search(r"(^:\w*|[^\W\d][\w.]*)?$", text)
        stem = typed[0] if typed else ""
        for word in sorted(set(self.words(text[: len(text) - len(stem)]))):
            if word.startswith(stem):
                yield Completion(word, -len(stem))


def line_editor(words: Callable[[str], Iterable[str]], is_complete: Callable[[str], bool]) -> Callable[[str], str]:
    """`words` gives what may follow a text. Enter starts a new line until the input is complete."""
    keys = KeyBindings()

    @keys.add("enter")
    def enter(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if is_complete(buffer.text):
            buffer.validate_and_handle()
        else:
            buffer.insert_text("\n")

    session: PromptSession[str] = PromptSession(
        history=_history(), lexer=PygmentsLexer(OmegaLexer), completer=_Completer(words), complete_while_typing=False,
        multiline=True, key_bindings=keys, prompt_continuation=lambda width, *_: "... ".rjust(width),
    )  # fmt: skip
    return session.prompt
