"""Phase relations and plasticity indices. Water contents are in percent, densities in g/cm³; nothing is rounded."""

from decimal import Decimal

WATER_DENSITY = Decimal(1)


def dry_density(density: Decimal, water_content_pct: Decimal) -> Decimal:
    """Dry density: ρd = ρ / (1 + w)."""
    return density / (1 + water_content_pct / 100)


def void_ratio(particle_density: Decimal, dry_density: Decimal) -> Decimal:
    """Void ratio: e = ρs / ρd − 1."""
    return particle_density / dry_density - 1


def saturation(water_content_pct: Decimal, particle_density: Decimal, void_ratio: Decimal) -> Decimal:
    """Degree of saturation: Sr = w·ρs / (e·ρw)."""
    return water_content_pct / 100 * particle_density / (void_ratio * WATER_DENSITY)


def plasticity_index(liquid_limit_pct: Decimal, plastic_limit_pct: Decimal) -> Decimal:
    """Plasticity index: Ip = wL − wP."""
    return liquid_limit_pct - plastic_limit_pct


def liquidity_index(water_content_pct: Decimal, liquid_limit_pct: Decimal, plastic_limit_pct: Decimal) -> Decimal:
    """Liquidity index: IL = (w − wP) / Ip."""
    return (water_content_pct - plastic_limit_pct) / plasticity_index(liquid_limit_pct, plastic_limit_pct)
