"""The exceptions. A wrong type is a plain TypeError, and lack of memory a plain MemoryError."""


class HullwrightError(ValueError):
    """A value was refused. The message names the cause, and nothing was changed."""


class NotFiniteError(HullwrightError):
    """A coordinate is NaN, or infinite where that has no meaning."""


class FormatError(HullwrightError):
    """Saved bytes are truncated, damaged or from a newer release."""


class UnboundedError(HullwrightError):
    """An intersection of halfspaces has no end. The message gives a direction."""
