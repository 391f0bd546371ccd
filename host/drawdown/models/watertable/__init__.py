"""The water table on a grid: the Boussinesq equation on a sloping base, solved by ADI."""

from drawdown.models.watertable.prediction import predict

__all__ = ["predict"]
