"""The errors that Loftsman raises on purpose."""


class LoftsmanError(Exception):
    """Something could not be done, for a reason that the message gives in full."""


class InputError(LoftsmanError):
    """The input is at fault. The message names the place and the cure."""
