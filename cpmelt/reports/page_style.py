"""The page's style sheet, for the screen and for paper."""

SCREEN_STYLE = """
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { font: 14px/1.4 system-ui, sans-serif; color: #1c232b; background: #fff;
  max-width: 1200px; margin: 0 auto; padding: 24px; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 26px 0 8px; font-size: 18px; break-after: avoid; }
p { margin: 6px 0; }
h2 + p { break-after: avoid; }
small, .quiet { color: #55606c; }
small { display: block; font-size: 12px; font-weight: normal; }
section { overflow-x: auto; }
table { border-collapse: collapse; }
tr { break-inside: avoid; }
th { text-align: left; }
.totals { display: flex; flex-wrap: wrap; gap: 10px; margin: 14px 0; }
.totals div { border: 1px solid #c9d0d8; border-radius: 6px; padding: 8px 16px; }
.totals dt { color: #55606c; font-size: 12px; }
.totals dd { margin: 0; font-size: 20px; font-weight: 600; }
.list th, .list td { padding: 3px 20px 3px 0; border-bottom: 1px solid #dde2e8;
  vertical-align: top; overflow-wrap: break-word; max-width: 40em; }
.list .number { text-align: right; }
.total td { border-top: 1px solid #55606c; border-bottom: none; font-weight: 600; }
.beside { display: flex; flex-wrap: wrap; column-gap: 48px; }
.past, .past h2 { color: #6b7580; }
.sheet { page: sheet; break-before: page; font-size: 14pt; line-height: 1.15; }
.sheet h2 { font-size: 20pt; margin: 32px 0 0; }
.sheet table { width: 100%; }
.sheet th, .sheet td { border: 1px solid #55606c; padding: 1pt 5pt; }
.sheet tbody th { background: #e3e7eb; }
.sheet thead th { font-size: 12pt; white-space: nowrap; }
.sheet thead th.box { width: 11%; }
.sheet.wide, .sheet.wide thead th { font-size: 9pt; white-space: normal; }
.sheet.wide td { white-space: nowrap; height: 15pt; padding: 1pt 3pt; }
.sheet.wide td:first-child { white-space: normal; }
.sheet.wide thead th.box { width: 6%; }
.sheet td.none { border: none; }
.chart { width: 100%; table-layout: fixed; }
.chart th, .chart td { border: 1px solid #aab3bd; padding: 5px 7px; vertical-align: top;
  overflow-wrap: anywhere; }
.chart thead th { background: #eef1f4; }
.chart .when { width: 128px; }
.chart .lane { border-left: 3px solid #55606c; }
.stock { border: 1px dashed #55606c; border-radius: 3px; padding: 0 3px; }
.melt { background: hsl(var(--hue) 60% 93%); }
.melt small span { display: inline-block; margin-right: 7px; }
.bar { display: flex; height: 6px; margin: 3px 0; background: #fff; outline: 1px solid #aab3bd; }
.load { background: #35506e; }
.waste { background: #d9480f; }
.late, .flag { color: #a61e1e; font-weight: 600; }
.note { color: #7a4f00; }
.breach { box-shadow: inset 0 0 0 2px #a61e1e; }
.idle { color: #55606c; }
.outage { background: repeating-linear-gradient(45deg, #fff 0 6px, #e3e7eb 6px 12px); }
"""

PAPER_STYLE = """
@page { size: landscape; margin: 12mm; }
@page sheet { size: portrait; margin: 10mm; }
@media print {
  body { font-size: 11px; max-width: none; padding: 0 1px; }
  small { font-size: 9.5px; }
  section { overflow: visible; }
  .sheet h2 { margin-top: 0; }
}
"""
