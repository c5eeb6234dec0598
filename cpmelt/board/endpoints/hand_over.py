"""The heat sheets and the workbook."""

from starlette.responses import Response

from cpmelt.api.opening import audited
from cpmelt.board.desk import Desk
from cpmelt.board.endpoints.asking import Asked, get
from cpmelt.folder.folder import shown_workbook
from cpmelt.options import Options
from cpmelt.planner.what_if import require_valid
from cpmelt.report_parts.heat_sheets import heat_sheets
from cpmelt.report_parts.sections import Value
from cpmelt.words.spelling import number

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def sheets(desk: Desk, _: Asked) -> object:
    situation = desk.situation(desk.folder())
    require_valid(situation.problem, situation.plan)

    def cells(row: list[Value]) -> list[str | None]:
        return [x if isinstance(x, str | None) else number(x) for x in row]

    return [
        {
            "period": sheet.period,
            "title": sheet.title,
            "issued": sheet.issued,
            "header": sheet.header,
            "describing": sheet.describing,
            "meltBoxes": sheet.melt_boxes,
            "blocks": [
                {"heading": b.heading, "rows": list(map(cells, b.rows))} for b in sheet.blocks
            ],
        }
        for sheet in heat_sheets(situation)
    ]


def workbook(desk: Desk, _: Asked) -> object:
    situation = audited((folder := desk.folder()).situation(Options()), is_completed=True)
    require_valid(situation.problem, situation.plan)
    named = {"Content-Disposition": 'attachment; filename="plan.xlsx"'}
    return Response(shown_workbook(situation, folder.entry.id), headers=named, media_type=_WORKBOOK)


routes = [get("sheets", sheets), get("plan.xlsx", workbook)]
