"""What html2x raises and warns of."""


class Error(Exception):
    """The base of the errors of html2x. A file that cannot be opened raises OSError instead."""


class OptionError(Error, ValueError):
    """An option has a wrong value, or no effect on the format."""


class PageError(Error, ValueError):
    """The input is no page, such as a picture or a tree that breaks the rules. Bad markup is never the reason."""


class LimitError(PageError):
    """The page is over `max_size`, or would grow past its limit."""


class VerifyError(Error):
    """With `verify`, the result does not say what the page said. The message shows the difference."""


class BrailleError(Error):
    """liblouis or one of its tables is missing, or braille does not fit the size of page that was asked for."""


class PageWarning(UserWarning):
    """A doubt about a page, or something in it that the format cannot carry."""
