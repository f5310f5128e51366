"""Boxes that edit the numbers in one group of a scenario's rules, with the limits of the model."""

from collections.abc import Mapping
from typing import Any, get_args

from pydantic.fields import FieldInfo
from PySide6.QtCore import QSignalBlocker, Slot
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFormLayout

from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.wording import field_name, field_unit
from fmt_desktop._ui import widgets
from fmt_desktop._ui.document import Document

_BOX_PX = 130
Look = tuple[int, float, str]
"""Decimals, step and explanation."""


def set_rule(document: Document, group: str, name: str, value: Any) -> bool:
    def change(scenario: Scenario) -> Scenario:
        return scenario.changed(**{group: getattr(scenario, group).changed(**{name: value})})

    return document.edit(f"change “{field_name(name)}”", change, field_name(name))


class RuleBox(QDoubleSpinBox):
    def __init__(self, document: Document, group: str, name: str, look: Look) -> None:
        decimals, step, tip = look
        super().__init__(decimals=decimals, singleStep=step, suffix=field_unit(name))
        self._document, self._group, self._name = document, group, name
        field = type(getattr(document.scenario, group)).model_fields[name]
        self._is_optional = type(None) in get_args(field.annotation)
        limits = (
            FieldInfo.from_annotation(get_args(field.annotation)[0]).metadata if self._is_optional else field.metadata
        )
        low, high = (next((getattr(one, key) for one in limits if hasattr(one, key)), None) for key in ("ge", "le"))
        self.setKeyboardTracking(False)
        self.setRange(0 if self._is_optional else 10**-decimals if low is None else low, high or 0)
        self.setSpecialValueText("none" * self._is_optional)
        self.setToolTip(tip)
        self.setMinimumWidth(_BOX_PX)  # not that of its largest number, for which its label would be cut
        self._refresh()
        self.valueChanged.connect(self._apply)
        document.changed.connect(self._refresh)

    def _apply(self, value: float) -> None:
        set_rule(self._document, self._group, self._name, None if self._is_optional and not value else value)
        self._refresh()

    @Slot()
    def _refresh(self) -> None:
        if self.value() != (value := getattr(getattr(self._document.scenario, self._group), self._name) or 0):
            with QSignalBlocker(self):
                self.setValue(value)


class OneTripBox(QCheckBox):
    def __init__(self, document: Document) -> None:
        super().__init__(field_name("one_trip"))
        self._document = document
        self.setToolTip(
            widgets.tooltip(
                "Each vehicle makes one trip to the main station, and the plan comes with a proof of how good it is.",
                "Without it, vehicles make as many trips as the requests need, in any direction.",
            )
        )
        self.clicked.connect(self._apply)
        document.changed.connect(self._refresh)
        self._refresh()

    def _apply(self) -> None:
        set_rule(self._document, "rules", "one_trip", self.isChecked())
        self._refresh()

    @Slot()
    def _refresh(self) -> None:
        self.setChecked(self._document.scenario.rules.one_trip)


def number_rows(form: QFormLayout, document: Document, group: str, looks: Mapping[str, Look]) -> dict[str, RuleBox]:
    boxes = {name: RuleBox(document, group, name, look) for name, look in looks.items()}
    for name, box in boxes.items():
        form.addRow(field_name(name), box)
    return boxes
