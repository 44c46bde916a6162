"""Why a call could not do its job. An answer that is wrong is no error: it gets a verdict."""


class Error(Exception):
    """The base of all that farkas raises."""


class InputError(Error, ValueError):
    """A problem, a model or an option cannot be read."""


class UnsupportedError(InputError):
    """A model has a part that farkas cannot express."""


class LimitError(Error):
    """An input is larger than `limits` allows."""


class InternalError(Error):
    """A bug in farkas."""


for _each in (Error, InputError, UnsupportedError, LimitError, InternalError):
    _each.__module__ = "farkas"
