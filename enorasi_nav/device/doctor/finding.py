"""One line of the doctor's report."""

from enum import StrEnum

from enorasi_nav.frozen import frozen


class Verdict(StrEnum):
    OK = "OK"
    NOTE = "note"
    FAULT = "FAULT"


@frozen
class DoctorFinding:
    part: str
    verdict: Verdict
    detail: str
    advice: str = ""
