from collections.abc import Mapping
from typing import Any, ClassVar

class Ledger:
    def __init__(self, what: str) -> None: ...

class Stateful:
    remembers: ClassVar[tuple[str, ...]]
    def snapshot(self) -> dict[str, Any]: ...
    def restore(self, state: Mapping[str, Any]) -> None: ...
