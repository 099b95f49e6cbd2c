"""Loads a plan with the files that it references, and adds file names and line numbers to its report."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from app.calculations.core.models import Caveat
from app.calculations.core.problems import FaultDetail
from app.calculations.core.verdict import conclude
from app.domain.errors import Fault, Location, RefusalError
from app.formats.document import Document, HeightUnitGuess
from app.formats.files import TABLE_SUFFIXES, parse_document
from app.plans.coercion import input_shape, plan_data
from app.plans.evaluation import errored_check
from app.plans.link_table import read_link_table
from app.plans.model import WarningRules
from app.plans.report import CheckFinding, CheckResult, PlanReport, PlanSummary
from app.uploads.references import Files


def file_caveats(*documents: Document) -> list[Caveat]:
    """The warnings from reading some files."""
    return [_file_caveat(document, note) for document in documents for note in document.notes]


def _file_caveat(document: Document, note: str) -> Caveat:
    if isinstance(note, HeightUnitGuess):
        return Caveat(code="height_unit_assumed", message=f"{document.name}: {note}")
    return Caveat(code="file_note", message=f"{document.name}: {note}")


def open_plan(data: bytes, name: str, files: Files) -> Document:
    """A link table, or a YAML or JSON plan."""
    if Path(name).suffix.lower() in TABLE_SUFFIXES or data.startswith(b"PK\3\4"):
        return read_link_table(data, files.options, name)
    return parse_document(data, name, files.options.encoding)


@dataclass
class LoadedPlan:
    """A plan that is ready to be evaluated."""

    document: Document
    data: Any
    unread: dict[int, CheckResult] = field(default_factory=dict)
    """The results of the checks whose cells or files cannot be read."""

    @classmethod
    def of(cls, document: Document, files: Files | None) -> "LoadedPlan":
        """Put the data of each referenced file in place."""
        plan = cls(document, plan_data(document))
        checks = plan.data.get("checks") if isinstance(plan.data, dict) else None
        if files is not None and isinstance(checks, list):
            for index, check in enumerate(checks):
                if isinstance(check, dict) and "input" in check:
                    plan._read_input(index, check, files)
        return plan

    def _read_input(self, index: int, check: dict[str, Any], files: Files) -> None:
        """A check whose input cannot be read stays in the plan without one, so that the others keep their indices."""
        refusal = check["input"] if isinstance(check["input"], RefusalError) else None  # from a link table's row
        if refusal is None:
            try:
                place = ("checks", index, "input")
                check["input"] = files.resolve_input(check["input"], input_shape(check), self.document, place)
                return
            except RefusalError as error:
                # `errored_check` takes locations within the check, without "checks" and the index.
                refusal = error.amend(lambda fault: replace(fault, location=fault.location[2:]))
        self.unread[index] = errored_check(index, check, refusal)
        check["input"] = None

    def completed(self, report: PlanReport) -> PlanReport:
        """The report with the unread checks, the notes on files, and the place of each check, limit and fault."""
        checks = [self.unread.get(index, check) for index, check in enumerate(report.checks)]
        of_files: dict[int, list[Caveat]] = {}
        for (_, place, *_), mounted in self.document.mounts.items():
            of_files.setdefault(int(place), []).extend(file_caveats(mounted))
        own_caveats = [caveat.within(str(self.document.name)) for caveat in file_caveats(self.document)]
        for index, check in enumerate(checks):
            # How the plan's own file was read bears on each of its checks.
            if check.status != "error" and (notes := [*of_files.get(index, []), *own_caveats]):
                rules = _rules(self.data["checks"][index]).within(_rules(self.data))
                passed, findings = conclude(check.findings, notes, rules.failing_codes())
                check.findings = [CheckFinding(**vars(finding)) for finding in findings]
                check.status = "passed" if passed else "failed"
            check.warnings += of_files.get(index, [])
            self._add_places(index, check)
        summary = PlanSummary(file=self.document.name, name=report.name, description=self.data.get("description"))
        return PlanReport.of(report.name, checks, own_caveats, [summary], sources=[report])

    def _add_places(self, index: int, check: CheckResult) -> None:
        check.file = self.document.name
        check.line = self._line_of(("checks", index))
        check.errors = [FaultDetail.of(self.document.place(error.fault())) for error in check.errors]
        for finding in check.findings:
            finding.line = self._line_of(("checks", index, "require", finding.field))

    def _line_of(self, location: Location) -> int | None:
        return self.document.place(Fault("", location)).line


def _rules(holder: dict[str, Any]) -> WarningRules:
    """The rules on warnings of a plan or a check that has been evaluated, and so needs no validation."""
    return WarningRules.model_construct(**{name: holder.get(name) for name in WarningRules.model_fields})
