"""What the sections of a scenario have in common, and the types of their values."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from typing import Annotated, Any, ClassVar, Generic, Literal, Self, TypeVar, get_args, get_origin

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    InstanceOf,
    PlainSerializer,
    PlainValidator,
    model_validator,
)

from abm.tables.files import InputFile

MAX_DAYS = 36_500
REQUIRED: Any = ...


class KeyProblem(ValueError):
    """A fault in a key below the section that finds it."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


def key(default: Any, meaning: str, unit: str = "", **limits: Any) -> Any:
    return Field(default, description=meaning, json_schema_extra={"unit": unit}, **limits)


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _date(value: Any) -> date:
    if isinstance(value, str):
        with suppress(ValueError):
            value = date.fromisoformat(value)
    if not isinstance(value, date):
        raise ValueError("should be a date written as year-month-day, such as 2027-03-31")
    return value.date() if isinstance(value, datetime) else value


def _day(value: Any) -> float | date:
    if isinstance(value, str | date):
        return _date(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= MAX_DAYS:
        raise ValueError(f"should be a day from 0 to {MAX_DAYS:,}, or a date")
    return value


def _listed(value: Any) -> Any:
    return value if isinstance(value, tuple) else (value,)


def _column(value: Any) -> str | int:
    if isinstance(value, str) or (type(value) is int and value >= 1):
        return value
    raise ValueError("should be a column's name, or its number counting from 1")


T = TypeVar("T")
Whole = Annotated[int, BeforeValidator(_whole)]
Share = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(ge=0, le=1e6)]
Amount = Annotated[float, Field(ge=0, le=1e15)]
Metres = Annotated[float, Field(ge=0, le=1e7)]
Age = Annotated[float, Field(ge=0, le=600)]
WholeAge = Annotated[Whole, Field(ge=0, le=600)]
Date = Annotated[date, PlainValidator(_date)]
Day = Annotated[float | date, PlainValidator(_day), PlainSerializer(lambda day: day)]
Column = Annotated[str | int, PlainValidator(_column)]
Name = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]
OneOrMore = Annotated[tuple[T, ...], BeforeValidator(_listed), Field(min_length=1)]
DateOrder = Literal["day-first", "month-first"]
File = InstanceOf[InputFile]


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", strict=True, allow_inf_nan=False, defer_build=True
    )

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of keys that say the same thing in different ways, so that only one may be set."""

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        """The keys that have no effect beside these values, each with what it needs."""
        return {}

    @classmethod
    def longhand(cls, value: Any) -> Any:
        """The table that a single value stands for."""
        return value

    def shorthand(self) -> Any:
        """The single value that can stand for this table, if there is one."""
        return None

    def check(self) -> None:
        """Raise KeyProblem if the keys do not fit together."""

    def require_one(self, *names: str) -> None:
        if all(getattr(self, name) is None for name in names):
            raise KeyProblem("", f"needs {' or '.join(names)}")

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, value: Any) -> Any:
        return value if isinstance(value, dict | Section) else cls.longhand(value)

    @model_validator(mode="after")
    def _check(self) -> Self:
        idle = {
            k: need for k, need in self.unused(vars(self)).items() if k in self.model_fields_set
        }
        for group in self.alternatives:
            given = [name for name in group if name in self.model_fields_set]
            if len(given) > 1:
                also = f". With {given[0]}, also remove {' and '.join(idle)}" if idle else ""
                raise KeyProblem(
                    given[1], f"cannot be set together with {given[0]}. Remove one{also}"
                )
        for name, need in idle.items():
            these = " and ".join(each for each in idle if idle[each] == need)
            raise KeyProblem(name, f"has no effect without {need}. Set that, or remove {these}")
        self.check()
        return self


def only_if(condition: bool, need: str, names: Iterable[str]) -> dict[str, str]:
    return {} if condition else dict.fromkeys(names, need)


class BySex(Section, Generic[T]):
    """One value for both sexes, or a table with one for each."""

    male: T
    female: T

    @classmethod
    def longhand(cls, value: Any) -> Any:
        return {"male": value, "female": value}

    def shorthand(self) -> Any:
        return self.male if self.male == self.female else None

    def of(self, sex: str) -> T:
        return self.male if sex == "male" else self.female


def bare(annotation: Any) -> Any:
    """A type without its limits, and without its `| None`."""
    arguments = get_args(annotation)
    if get_origin(annotation) is Annotated or type(None) in arguments:
        return bare(arguments[0])
    return annotation


def is_section(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, Section)


def type_of(parent: Any, name: str) -> Any:
    """The type of a key within a section or a table of named entries. None if it is unknown."""
    if is_section(parent) and name in parent.model_fields:
        return bare(parent.model_fields[name].annotation)
    return bare(get_args(parent)[1]) if get_origin(parent) is dict else None


def unit_of(section: type[Section], name: str) -> str:
    extra = section.model_fields[name].json_schema_extra
    return str(extra["unit"]) if isinstance(extra, dict) else ""


def unit_along(section: Any, dotted: str) -> str:
    """The unit of the last key in a dotted name that has one."""
    unit = ""
    for name in dotted.split("."):
        if is_section(section) and name in section.model_fields:
            unit = unit_of(section, name) or unit
        section = type_of(section, name)
    return unit


def settings_of(value: Any) -> Any:
    """The settings from which a section was made."""
    if isinstance(value, Section):
        value = {name: each for name, each in vars(value).items() if name in value.model_fields_set}
    if isinstance(value, dict):
        return {name: settings_of(each) for name, each in value.items()}
    return value
