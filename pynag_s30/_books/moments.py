"""Reading dates, timestamps and durations, from any container or from ISO 8601 text."""

import datetime
import re
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from .._foreign import from_arrow, is_arrow, is_from
from .._numbers import Origin, is_missing, name_row

# Python 3.10's fromisoformat reads too little of the standard, and NumPy's parser too much: it
# takes "2027-03" for the 1st of March, and "20270319" for a year.
_ISO_8601 = re.compile(
    r"(?P<year>\d{4})(?P<dash>-?)(?P<month>\d\d)(?P=dash)(?P<day>\d\d)"
    r"(?:[T ](?P<hour>\d\d):?(?P<minute>\d\d)(?::?(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?"
    r" ?(?P<zone>Z|(?P<sign>[+-])(?P<zone_hours>\d\d)(?::?(?P<zone_minutes>\d\d))?)?)?",
    re.ASCII | re.IGNORECASE,
)
_HOW_TO_PARSE = (
    "give ISO 8601, as in '2027-03-19' or '2027-03-19T16:00', or parse it with its format "
    "stated, as in pd.to_datetime(column, format='%m/%d/%Y')"
)
_DATES = (datetime.date, np.datetime64)
_DURATIONS = (datetime.timedelta, np.timedelta64)


class Moments(NamedTuple):
    """Arrays of one shape, with NaT for a missing value."""

    local: NDArray[np.datetime64]  # as a clock in the value's own zone shows it
    utc: NDArray[np.datetime64] | None = None  # if the values have a zone
    zones: Any = None  # their tzinfo: one for all, or an array
    are_dates: bool = False  # which go with zoned and with naive timestamps alike

    @property
    def days(self) -> NDArray[np.datetime64]:
        return self.local.astype("M8[D]")

    @property
    def have_times(self) -> NDArray[np.bool_]:
        """Whether each has a time of day, other than midnight."""
        return np.asarray(self.local > self.days)

    def shown(self, position: int) -> str:
        return str(np.datetime_as_string(self.local.flat[position], "auto"))


def is_a_date(item: object) -> bool:
    """Whether this is a date or a timestamp, or ISO 8601 text for one."""
    is_text = isinstance(item, str) and _ISO_8601.fullmatch(item.strip()) is not None
    return is_text or isinstance(item, _DATES)


def as_moments(name: str, given: Any, origin: Origin = ()) -> Moments | None:
    """None if these are not dates, timestamps or text."""
    zone = _zone_of(given)
    if zone is not None:
        return _of_zoned_column(given, zone)
    values = _as_array(given)
    if values.dtype.kind == "M":
        return Moments(values, are_dates=_unit_of(name, values.dtype) == "D")
    if values.dtype.kind in "SUT" or _holds(values, (*_DATES, str, bytes)):
        return _of_objects(name, values, origin)
    return None


def as_durations(name: str, given: Any) -> NDArray[np.timedelta64] | None:
    """None if these are not durations."""
    if _zone_of(given) is not None:
        return None
    values = _as_array(given)
    if values.dtype.kind == "m":
        _unit_of(name, values.dtype)
        return values
    if not _holds(values, _DURATIONS):
        return None
    durations = np.full(values.size, np.timedelta64("NaT", "us"))
    for position, item in enumerate(values.flat):
        if isinstance(item, np.timedelta64) and not np.isnat(item):
            _unit_of(name, item.dtype)
        if isinstance(item, _DURATIONS):
            durations[position] = item
        elif not _is_absent(item):
            raise TypeError(f"{name} mixes durations with other values, such as {item!r}")
    return durations.reshape(values.shape)


def _zone_of(column: Any) -> Any:
    """Of a whole column, or None. As a NumPy array, the column would lose it."""
    if is_from(column, "polars", "Series"):
        name = getattr(column.dtype, "time_zone", None)
        return name and ZoneInfo(name)
    return getattr(getattr(column, "dtype", None), "tz", None)  # in pandas


def _of_zoned_column(column: Any, zone: datetime.tzinfo) -> Moments:
    if is_from(column, "polars", "Series"):
        return Moments(column.dt.replace_time_zone(None).to_numpy(), column.to_numpy(), zone)
    stamps = getattr(column, "array", column)
    return Moments(np.asarray(stamps.tz_localize(None)), np.asarray(stamps.tz_convert(None)), zone)


def _as_array(given: Any) -> NDArray[Any]:
    if is_from(given, "polars", "Series"):
        given = given.to_numpy()
    elif is_arrow(given):
        # Only as Python's objects do Arrow's timestamps keep their zone.
        is_zoned = "tz=" in str(getattr(given, "type", getattr(given, "dtype", "")))
        if is_zoned and hasattr(given, "__len__"):
            given = given.to_pylist() if hasattr(given, "to_pylist") else given.tolist()
        else:
            given = from_arrow(given)
    values = np.asarray(given, object if isinstance(given, (list, tuple)) else None)
    if not np.ma.is_masked(given) or values.dtype.kind in "fiu":
        return values
    nothing = np.array("NaT", values.dtype) if values.dtype.kind in "Mm" else np.array(None)
    return np.where(np.ma.getmaskarray(given), nothing, values)


def _holds(values: NDArray[Any], types: tuple[type, ...]) -> bool:
    found = set(map(type, values.flat)) if values.dtype == object else ()
    return any(issubclass(each, types) for each in found)


def _unit_of(name: str, dtype: np.dtype[Any]) -> str:
    """NumPy would take a month for its 1st, and a week for its Thursday."""
    unit = np.datetime_data(dtype)[0]
    vague = {"Y": "years", "M": "months"}
    vague |= {"W": "weeks"} if dtype.kind == "M" else {"generic": "no stated unit"}
    if unit in vague:
        raise TypeError(f"{name} is a {dtype.type.__name__} of {vague[unit]}; give it to the day")
    return unit


def _is_absent(item: Any) -> bool:
    return is_missing(item) or item != item  # NaT is unequal to itself


def _of_objects(name: str, values: NDArray[Any], origin: Origin) -> Moments:
    # A column repeats a few dates, so each is read only in the first row that has it. Timestamps
    # in different zones can be equal, so those are all read.
    items = values.ravel().tolist()
    firsts: dict[Any, int] = {}
    sources = [
        firsts.setdefault(item if type(item) in (str, datetime.date) else row, row)
        for row, item in enumerate(items)
    ]

    local = np.full(values.size, np.datetime64("NaT", "us"))
    offsets, zones, forms = np.zeros(values.size, "m8[us]"), np.full(values.size, None), set()
    for row in firsts.values():
        item = items[row]
        if isinstance(item, (str, bytes)):
            item = _parse(name, item, name_row(row, values.shape, origin))
        if _is_absent(item):
            continue
        if isinstance(item, datetime.datetime):
            offset = item.utcoffset()
            forms.add("naive" if offset is None else "zoned")
            local[row], zones[row] = item.replace(tzinfo=None), item.tzinfo
            offsets[row] = offset or datetime.timedelta()
        elif isinstance(item, _DATES):
            local[row] = item
            if isinstance(item, np.datetime64) and _unit_of(name, item.dtype) != "D":
                forms.add("naive")
        else:
            raise TypeError(f"{name} mixes dates with other values, such as {item!r}")
    if len(forms) > 1:
        raise ValueError(f"{name} has a time zone in some rows and none in others")

    rows = np.array(sources, np.intp).reshape(values.shape)
    if "zoned" not in forms:
        return Moments(np.asarray(local[rows]), are_dates=not forms)
    return Moments(np.asarray(local[rows]), np.asarray((local - offsets)[rows]), zones[rows])


def _parse(name: str, given: str | bytes, in_row: str) -> datetime.date | None:
    """Blank text is a missing value."""
    text = (given.decode("latin-1") if isinstance(given, bytes) else given).strip()
    found = _ISO_8601.fullmatch(text)
    if found is None and text:
        raise TypeError(f"{name} holds the text {str(text)!r}{in_row}; {_HOW_TO_PARSE}")
    try:
        return found and _of_fields(found.groupdict(""))
    except ValueError as error:
        raise ValueError(f"{name} = {str(text)!r}{in_row} is not a date: {error}") from None


def _of_fields(field: dict[str, str]) -> datetime.date:
    day = datetime.date(int(field["year"]), int(field["month"]), int(field["day"]))
    if not field["hour"]:
        return day
    hour, minute, second, hours_east, minutes_east = (
        int(field[name] or 0) for name in ("hour", "minute", "second", "zone_hours", "zone_minutes")
    )
    east = datetime.timedelta(hours=hours_east, minutes=minutes_east)
    zone = datetime.timezone(-east if field["sign"] == "-" else east) if field["zone"] else None
    microsecond = int(field["fraction"][:6].ljust(6, "0"))
    return datetime.datetime.combine(day, datetime.time(hour, minute, second, microsecond, zone))
