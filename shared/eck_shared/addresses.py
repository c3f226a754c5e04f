"""Where release 0.1 kept `AddressRefusedError`. Its failed steps are pickled under this name."""

from eck_shared.net.addresses import AddressRefusedError  # noqa: F401
