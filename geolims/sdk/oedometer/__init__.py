"""What the oedometer standards share. docs/methods/oedometer.md describes every name."""

from .ags import COLLAPSE_HEADING, ags_test, at_pressure
from .balances import check_specimens
from .checks import check_calibration_dates, check_direct, check_twins, require
from .compressibility import (
    COMPRESSIBILITY,
    MODULUS,
    STRAIN_RULES,
    Interval,
    compressibility,
    first_sand_step,
    strain_criterion,
)
from .conditions import Condition, dry_density_or_sample
from .courses import (
    PROGRAMME_COLUMNS,
    Course,
    Phase,
    Rest,
    applied_pressures,
    doubling,
    guided_runs,
    needed,
    sand_pressures,
    saturation_phase,
    specimens_with_roles,
)
from .figures import pressure_figure, strain_figure
from .guidance import action_for, follow
from .journal import EventKind, OedometerJournal, Reading, Specimen, State
from .physical import (
    final_condition,
    initial_condition,
    tabulate_conditions,
    tabulate_properties,
)
from .runs import Run, read_runs, run_with_role
from .schemes import leave_out, loading_lack, report_unfinished, runs_in_scheme
from .stabilisation import SETTLED, Criterion, Stabilisation, check_stabilisation, stabilisation
from .steps import Step
from .strains import (
    COLLAPSE,
    FREE_SWELL,
    THRESHOLD,
    difference,
    free_swell,
    from_origin,
    report_free_swell,
    set_reference_heights,
    threshold_crossing,
    threshold_pressure,
)
from .tables import PRESSURE, SPECIMEN, hanger_mass, tabulate_hanger, tabulate_rings, tabulate_steps
from .timetables import COLLAPSE_READINGS, LOAD_READINGS, Timetable, days_after

__all__ = [
    "COLLAPSE",
    "COLLAPSE_HEADING",
    "COLLAPSE_READINGS",
    "COMPRESSIBILITY",
    "FREE_SWELL",
    "LOAD_READINGS",
    "MODULUS",
    "PRESSURE",
    "PROGRAMME_COLUMNS",
    "SETTLED",
    "SPECIMEN",
    "STRAIN_RULES",
    "THRESHOLD",
    "Condition",
    "Course",
    "Criterion",
    "EventKind",
    "Interval",
    "OedometerJournal",
    "Phase",
    "Reading",
    "Rest",
    "Run",
    "Specimen",
    "Stabilisation",
    "State",
    "Step",
    "Timetable",
    "action_for",
    "ags_test",
    "applied_pressures",
    "at_pressure",
    "check_calibration_dates",
    "check_direct",
    "check_specimens",
    "check_stabilisation",
    "check_twins",
    "compressibility",
    "days_after",
    "difference",
    "doubling",
    "dry_density_or_sample",
    "final_condition",
    "first_sand_step",
    "follow",
    "free_swell",
    "from_origin",
    "guided_runs",
    "hanger_mass",
    "initial_condition",
    "leave_out",
    "loading_lack",
    "needed",
    "pressure_figure",
    "read_runs",
    "report_free_swell",
    "report_unfinished",
    "require",
    "run_with_role",
    "runs_in_scheme",
    "sand_pressures",
    "saturation_phase",
    "set_reference_heights",
    "specimens_with_roles",
    "stabilisation",
    "strain_criterion",
    "strain_figure",
    "tabulate_conditions",
    "tabulate_hanger",
    "tabulate_properties",
    "tabulate_rings",
    "tabulate_steps",
    "threshold_crossing",
    "threshold_pressure",
]
