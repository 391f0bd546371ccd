"""Simulated pumping tests with known parameters, for the fitter's tests and benchmarks."""

import math
from dataclasses import replace

import numpy as np

from drawdown.models.predict import predict
from drawdown.pumpingtest import (
    Aquifer,
    Boundary,
    ObservationWell,
    PumpingTest,
    PumpingWell,
    Record,
)

KINDS = ("theis", "hantush", "neuman", "theis+no-flow", "theis+constant-head")


def white(rng, times):
    return rng.standard_normal(len(times))


def wander(rng, correlations):
    """Noise of unit variance, with these correlations from each value to the next."""
    noise = rng.standard_normal(len(correlations) + 1)
    for index, correlation in enumerate(correlations):
        noise[index + 1] = (
            correlation * noise[index] + math.sqrt(1 - correlation**2) * noise[index + 1]
        )
    return noise


def autocorrelated(rng, times):
    """A correlation of 0.9 between neighbouring readings."""
    return wander(rng, np.full(len(times) - 1, 0.9))


def observe(truth, times, size, rng, noise=white):
    """The test as its analyst gets it: noisy records, and of the aquifer only its thickness."""
    times = np.asarray(times, dtype=float)
    records = {
        name: Record(times, drawdown + size * noise(rng, times))
        for name, drawdown in predict(truth, times).drawdown.items()
    }
    pumps = tuple(
        replace(
            pump,
            record=records.get(pump.name),
            skin="fit" if pump.skin else 0.0,
            well_loss="fit" if pump.well_loss else 0.0,
        )
        for pump in truth.pumping_wells
    )
    return replace(
        truth,
        aquifer=Aquifer(thickness=truth.aquifer.thickness),
        pumping_wells=pumps,
        observation_wells=tuple(
            replace(w, record=records[w.name]) for w in truth.observation_wells
        ),
        boundaries=tuple(Boundary(kind=b.kind, through=b.through) for b in truth.boundaries),
    )


def random_test(rng, kind, complications=False):
    """A test of one of KINDS that lasts long enough to show its signature, and its times.

    Complications are further wells, partial screens, rate steps, recovery, and a pumped well
    with casing storage, skin and well loss.
    """

    def spread(low, high):
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    def sometimes(share):
        return complications and rng.random() < share

    method, _, boundary = kind.partition("+")
    thickness, transmissivity = spread(5, 60), spread(1e-4, 5e-2)
    distance, storativity = spread(5, 100), spread(1e-5, 3e-3)
    aquifer = Aquifer(
        thickness=thickness,
        transmissivity=transmissivity,
        storativity=storativity,
        anisotropy=spread(0.02, 1),
    )
    arrival = distance**2 * storativity / (4 * transmissivity)
    first, last = arrival * spread(0.3, 3), arrival * spread(300, 1e4)
    boundaries = ()
    if method == "hantush":
        leakage = distance / spread(0.03, 1)
        aquifer = replace(aquifer, leakage_factor=leakage)
        last = leakage**2 * storativity / transmissivity * spread(5, 50)
    elif method == "neuman":
        distance = thickness * math.sqrt(spread(0.01, 3) / aquifer.anisotropy)
        aquifer = replace(aquifer, specific_yield=spread(0.03, 0.3))
        first = distance**2 * storativity / (4 * transmissivity) * spread(0.3, 3)
        draining = thickness**2 / aquifer.anisotropy + distance**2
        last = draining * aquifer.specific_yield / transmissivity * spread(3, 30)
    elif boundary:
        image = distance * spread(5, 40)
        boundaries = (Boundary(kind=boundary, image_distance=image),)
        last = arrival * (image / distance) ** 2 * spread(20, 200)

    def screen(piezometer):
        top = rng.uniform(0, 0.6) * thickness
        return (top, top if piezometer else top + rng.uniform(0.2, 0.4) * thickness)

    rate = 4 * math.pi * transmissivity * min(spread(0.05, 1), thickness / 100)
    pump = PumpingWell(name="PW", rates=((0.0, rate),))
    times = np.geomspace(first, last, rng.integers(30, 90))
    if sometimes(0.4):
        pump = replace(pump, rates=((0.0, rate), (last, rate * rng.choice([0, 0.5, 2]))))
        times = np.concatenate([times, last + times[::2]])
    if sometimes(0.4):
        pump = replace(pump, screen=screen(False))
    if sometimes(0.25):
        casing = math.sqrt(transmissivity * first * spread(0.3, 10))
        pump = replace(pump, radius=0.1, casing_radius=casing, skin=rng.uniform(0.5, 10))
        if len(pump.rates) > 1 and pump.rates[1][1]:
            pump = replace(pump, well_loss=spread(0.1, 1) / (transmissivity * rate))
    wells = [ObservationWell(name="OW1", x=distance, screen=screen(True))]
    if sometimes(0.4):
        wells.append(
            ObservationWell(name="OW2", x=0, y=distance * spread(1.5, 3), screen=screen(False))
        )
    truth = PumpingTest(
        aquifer=aquifer,
        pumping_wells=(pump,),
        observation_wells=tuple(wells),
        boundaries=boundaries,
    )
    return truth, times


def largest_drawdown(truth, times):
    """In the first observation well."""
    return float(predict(truth, times).drawdown["OW1"].max())
