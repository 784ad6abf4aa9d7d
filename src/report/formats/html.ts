/** One file that needs nothing else: no script, no font and no picture from elsewhere. */

import { printable } from '../common/words.js';
import { type Block, type Chapter, COLOURS, type ReportDocument, type Table } from '../document/blocks.js';
import { SIMULATED } from '../document/heading.js';

const STYLE = `
* { box-sizing: border-box; }
body { margin: 0; background: #fff; color: ${COLOURS.ink}; font: 15px/1.45 system-ui, "Segoe UI", "DejaVu Sans", sans-serif; }
main { max-width: 980px; margin: 0 auto; padding: 32px 20px 48px; overflow-wrap: break-word; }
header { border-bottom: 3px solid ${COLOURS.accent}; padding-bottom: 12px; margin-bottom: 20px; }
h1 { font-size: 28px; line-height: 1.2; margin: 4px 0 8px; }
h2 { font-size: 18px; color: ${COLOURS.accent}; margin: 32px 0 10px; break-after: avoid; }
p { margin: 8px 0; }
.site { font-size: 17px; font-weight: 600; color: ${COLOURS.accent}; }
.details { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 24px; }
.note, .details, small, thead th { color: ${COLOURS.muted}; font-size: 13px; }
.warning, .badge { background: ${COLOURS.warningPanel}; color: ${COLOURS.warning}; padding: 8px 12px; border-radius: 4px; }
.badge { float: right; margin-left: 8px; padding: 2px 10px; font-weight: 600; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(165px, 1fr)); gap: 12px; margin-bottom: 14px; }
.tile { background: ${COLOURS.panel}; border-radius: 4px; padding: 12px 14px; }
.tile b { font-size: 27px; }
.tile small { display: block; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 8px; text-align: right; white-space: nowrap; vertical-align: top; }
thead th { border-bottom: 1px solid ${COLOURS.muted}; }
th small { display: block; font-weight: 400; }
tbody tr { border-bottom: 1px solid ${COLOURS.rule}; }
tr.noted { border-bottom: 0; }
td.note { padding-top: 0; }
.text { text-align: left; white-space: normal; }
.total { font-weight: 700; }
.facts { display: grid; grid-template-columns: repeat(auto-fit, minmax(270px, 1fr)); gap: 12px 28px; align-items: start; }
.facts td, .facts th { padding: 3px 0; white-space: normal; }
.facts .part td { color: ${COLOURS.muted}; }
.facts .part .text { padding-left: 14px; }
ol { margin: 0; padding-left: 24px; }
li { margin: 8px 0; }
li::marker { color: ${COLOURS.accent}; font-weight: 700; }
li b { display: block; }
figure { margin: 10px 0; }
svg { display: block; width: 100%; min-width: 600px; height: auto; }
@media print {
  body { font-size: 12px; print-color-adjust: exact; }
  main { padding: 0; }
  table, .note, thead th, small { font-size: 10px; }
  .facts { grid-template-columns: repeat(3, 1fr); }
  .together, tr { break-inside: avoid; }
  .new-page { break-before: page; }
}`;

const escaped = (text: string): string => printable(text).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

const classes = (...names: (string | false | undefined)[]): string =>
  names.some(Boolean) ? ` class="${names.filter(Boolean).join(' ')}"` : '';

const each = <Item>(items: readonly Item[], write: (item: Item, index: number) => string): string =>
  items.map(write).join('');

function tableHtml({ columns, rows }: Table): string {
  const head = each(
    columns,
    ({ title, unit, text }) =>
      `<th scope="col"${classes(text && 'text')}>${escaped(title)}${unit ? ` <small>${escaped(unit)}</small>` : ''}</th>`,
  );
  const body = each(rows, ({ cells, total, note }) => {
    const row = each(cells, (cell, at) => `<td${classes(columns[at]?.text && 'text')}>${escaped(cell)}</td>`);
    const under = note ? `<tr><td class="text note" colspan="${columns.length}">${escaped(note)}</td></tr>` : '';
    return `<tr${classes(total && 'total', note && 'noted')}>${row}</tr>${under}\n`;
  });
  return `<div class="scroll"><table><thead><tr>${head}</tr></thead>\n<tbody>${body}</tbody></table></div>`;
}

function blockHtml(block: Block): string {
  switch (block.kind) {
    case 'paragraph':
      return `<p${classes(block.tone)}>${block.lead ? `<b>${escaped(block.lead)}</b> ` : ''}${escaped(block.text)}</p>`;
    case 'table':
      return tableHtml(block);
    case 'chart':
      return `<figure class="scroll" role="img" aria-label="${escaped(block.description)}">${block.svg}</figure>`;
    case 'steps':
      return `<ol>${each(block.steps, ({ title, detail }) => `<li><b>${escaped(title)}</b> ${escaped(detail)}</li>`)}</ol>`;
    case 'tiles':
      return `<div class="tiles">${each(block.tiles, ({ label, value, unit, notes }) => {
        const under = each(notes, (note) => ` <small>${escaped(note)}</small>`);
        return `<div class="tile"><div>${escaped(label)}</div> <b>${escaped(value)}</b> ${escaped(unit)}${under}</div>`;
      })}</div>`;
    case 'facts':
      return `<div class="facts">${each(block.groups, ({ title, facts }) => {
        const rows = each(
          facts,
          ({ label, value, role }) =>
            `<tr${classes(role)}><td class="text">${escaped(label)}</td><td>${escaped(value)}</td></tr>`,
        );
        return `<table><thead><tr><th class="text" colspan="2">${escaped(title)}</th></tr></thead><tbody>${rows}</tbody></table>`;
      })}</div>`;
  }
}

function chapterHtml({ title, blocks, together, newPage }: Chapter): string {
  const heading = title ? `<h2>${escaped(title)}</h2>\n` : '';
  return `<section${classes(together && 'together', newPage && 'new-page')}>\n${heading}${blocks.map(blockHtml).join('\n')}\n</section>\n`;
}

export function htmlOf({ title, site, details, simulated, chapters }: ReportDocument): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(`${site}: ${title}`)}</title>
<style>${STYLE}
</style>
</head>
<body>
<main>
<header>
${simulated ? `<span class="badge">${SIMULATED}</span>` : ''}<div class="site">${escaped(site)}</div>
<h1>${escaped(title)}</h1>
<div class="details">${each(details, (detail) => `<span>${escaped(detail)}</span> `)}</div>
</header>
${each(chapters, chapterHtml)}</main>
</body>
</html>
`;
}
