"""A table's values as the user has left them: perhaps invalid, and with those that have no effect remembered."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from pydantic.fields import FieldInfo

from plumbago.formats.tables import Table


def default_of(field: FieldInfo) -> Any:
    return None if field.is_required() else field.get_default(call_default_factory=True)


def _editable(value: Any) -> Any:
    """Tables within a table become forms too, if they have settings to hide."""
    if isinstance(value, list):
        return [Form.of(item) if isinstance(item, Table) and hasattr(item, "unused") else item for item in value]
    return value


def _plain(value: Any) -> Any:
    return [item.table if isinstance(item, Form) else item for item in value] if isinstance(value, list) else value


@dataclass(frozen=True)
class Form:
    model: Any  # a Table's class that has `unused`
    values: dict[str, Any]  # of every field

    @classmethod
    def blank(cls, model: Any, **values: Any) -> "Form":
        defaults = {name: default_of(field) for name, field in model.model_fields.items()}
        return cls(model, defaults | values)

    @classmethod
    def of(cls, table: Table) -> "Form":
        return cls(type(table), {name: _editable(value) for name, value in table})

    def changed(self, **values: Any) -> "Form":
        return replace(self, values=self.values | values)

    @cached_property
    def hidden(self) -> frozenset[str]:
        """What is hidden counts as its default, which may hide more."""
        defaults, hidden = Form.blank(self.model).values, frozenset[str]()
        with suppress(TypeError, ValueError, LookupError):  # from a value that validating will refuse
            while more := self.model.unused(self.values | {name: defaults[name] for name in hidden}).keys() - hidden:
                hidden |= more
        return hidden

    @cached_property
    def implied(self) -> dict[str, Any]:
        """What empty fields stand for, where the model can say."""
        return dict(self.model.implied(self.values))

    @cached_property
    def table(self) -> dict[str, Any]:
        """What is to be validated."""
        fields = self.model.model_fields
        return {
            name: _plain(value)
            for name, value in self.values.items()
            if name not in self.hidden and not (value is None and default_of(fields[name]) is None)
        }
