"""Why a device cannot be used."""


class NoDeviceError(Exception):
    """Says why there is no GPU to use."""


class TooLargeError(NoDeviceError):
    """The device works, but a thread's state would not fit it."""


def first_line(error: BaseException) -> str:
    return next(
        (line for line in str(error).splitlines() if line.strip("= ")), type(error).__name__
    )
