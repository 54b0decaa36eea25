"""Seeded oedometer journals of invented soils: physically sound, and as untidy as real ones."""

from math import exp, pi
from random import Random

_MINUTES = (5, 30, 120, 360, 1440, 2880)


def collapse_journal(seed):
    """A test by ГОСТ 23161, in any scheme but the moisture series."""
    soil = _Soil(seed)
    chance, scheme = soil.chance, ("one_curve", "two_curves", "combined")[seed % 3]
    loads = list(range(50, chance.choice((200, 300, 400)) + 1, 50))
    greatest, half_way = chance.uniform(0.003, 0.11), chance.uniform(70, 220)

    def soaked(pressure):
        return soil.strain(pressure) + greatest * pressure**2 / (pressure**2 + half_way**2)

    soaked_at = 100 if scheme == "combined" else loads[-1]
    steps = [("unsoaked", "loading", p, soil.strain(p)) for p in loads if p <= soaked_at]
    soil.test("natural", steps + [("soaked", "loading", p, soaked(p)) for p in loads if p >= soaked_at])
    if scheme == "two_curves":
        swell, unlike = chance.choice((0, 0.002, 0.01)), chance.uniform(0.95, 1.05)
        steps = [("soaked", "loading", p, unlike * soaked(p) - swell * exp(-p / 100)) for p in (0, *loads)]
        soil.test("soaked", steps)
    return soil.journal(scheme=scheme, natural_pressure_kpa=chance.randrange(30, 150, 5))


def compression_journal(seed):
    """A test by ГОСТ 12248.4, with or without unloading."""
    soil = _Soil(seed, stiffest=0.008, softest=0.06)
    loads = soil.chance.choice(((25, 50, 100, 200, 400), (50, 100, 200, 300), (50, 100, 150, 200, 400, 800)))
    steps = [("unsoaked", "loading", p, soil.strain(p)) for p in loads]
    if soil.chance.random() < 0.4:
        top = soil.strain(loads[-1])
        steps += [("unsoaked", "unloading", p, top - (top - soil.strain(p)) / 6) for p in (200, 100, 50)]
    soil.test("natural", steps, staged=True)
    return soil.journal()


class _Soil:
    def __init__(self, seed, stiffest=0.004, softest=0.025):
        self.chance = chance = Random(seed)
        self.at_100, self.power = chance.uniform(stiffest, softest), chance.uniform(0.5, 0.9)
        self.dry, self.water = chance.uniform(1.25, 1.6), chance.uniform(6, 20)
        self.height, self.diameter = chance.choice(((25, 87.4), (20, 71.4)))
        self.minutes = chance.choice((_MINUTES, (None,)))
        self.dials = (1,) if chance.random() < 0.25 else (1, 2)
        self.tables = {"specimens": [], "calibration": [], "readings": []}

    def strain(self, pressure):
        return self.at_100 * (pressure / 100) ** self.power

    def journal(self, **header):
        sample = {"water_content_pct": round(self.water, 1), "particle_density_g_cm3": 2.7}
        sample["density_g_cm3"] = round(self.dry * (1 + self.water / 100) + self.chance.uniform(-0.04, 0.04), 2)
        return {"soil_type": "loam", "plasticity_index_pct": 9, **sample, **header, **self.tables}

    def test(self, role, steps, staged=False):
        chance, number = self.chance, str(len(self.tables["specimens"]) + 1)
        zeros = {dial: round(chance.uniform(0, 3), 2) for dial in self.dials}
        self.tables["specimens"].append(
            {"id": number, "role": role, **self._weighed(), **{f"dial{n}_zero_mm": mm for n, mm in zeros.items()}}
        )
        give = chance.uniform(0.02, 0.07)
        self.tables["calibration"] += [
            {"specimen": number, "pressure_kpa": p, "deformation_mm": round(give * (p / 100) ** 0.8, 2)}
            for p in (50, 100, 200, 300, 400, 800)
        ]
        tilt = chance.uniform(-0.15, 0.15) if len(zeros) == 2 else 0
        start, settling = 0, chance.uniform(15, 150)
        for state, stage, pressure, strain in steps:
            end = strain * self.height + give * (pressure / 100) ** 0.8
            seating = {dial: chance.uniform(-0.012, 0.012) for dial in zeros}
            for minutes in self.minutes:
                travel = end if minutes is None else end + 0.7 * (start - end) * exp(-minutes / settling)
                row = {"specimen": number, "state": state, "pressure_kpa": pressure, "elapsed_min": minutes}
                for dial, zero in zeros.items():
                    lean = 1 + tilt if dial == 1 else 1 - tilt
                    row[f"dial{dial}_mm"] = round(zero + travel * lean + seating[dial], 2)
                self.tables["readings"].append({**row, "stage": stage} if staged else row)
            start = end

    def _weighed(self):
        chance = self.chance
        water, final_water = self.water + chance.uniform(-0.8, 0.8), chance.uniform(15, 22)
        dry_mass = (self.dry + chance.uniform(-0.01, 0.01)) * pi * self.diameter**2 * self.height / 4000
        return {
            "ring_height_mm": self.height,
            "ring_diameter_mm": self.diameter,
            "water_content_pct": round(water, 1),
            "ring_mass_g": 182.4,
            "ring_with_soil_g": round(182.4 + dry_mass * (1 + water / 100), 2),
            "final_ring_with_soil_g": round(182.4 + dry_mass * chance.uniform(0.99, 1) * (1 + final_water / 100), 2),
            "final_water_content_pct": round(final_water + chance.uniform(-1, 1), 1),
        }
