import type { VNode } from 'preact';
import { reasonsBySection } from '../../../base/remarks.js';
import type { PlannedSection, SurveyPlan } from '../../../http/types.js';
import { formatNumber, UNKNOWN } from '../../common/format.js';
import { useFormat } from '../../common/hooks.js';
import { Badge } from '../../components/layout.js';
import { type Column, Table } from '../../components/table.js';
import { Remarks } from './remarks.js';

export function PlanTable({ plan: { sections, assumptions } }: { plan: SurveyPlan }): VNode {
  const format = useFormat();
  const perLength = (value: number | null): number | null => value && value / format.convert('length', 1);
  const yearly = { unit: `${format.unit('energy')}/${format.unit('length')} a year`, numeric: true };
  const loss = (value: number | null): string => format.value('energy', perLength(value), 1);
  const columns: Column<PlannedSection>[] = [
    { title: 'Rank', minor: true, cell: ({ rank }) => formatNumber(rank) },
    {
      title: 'Section',
      cell: ({ section, alarmed }) => (
        <span class="nowrap">
          {section} {alarmed && <Badge tone="warning">alarm</Badge>}
        </span>
      ),
    },
    {
      title: 'Length',
      unit: format.unit('length'),
      numeric: true,
      minor: true,
      cell: ({ lengthM }) => format.value('length', lengthM),
    },
    { title: 'Age', unit: 'years', numeric: true, minor: true, cell: ({ ageYears }) => formatNumber(ageYears) },
    { title: 'As designed', ...yearly, minor: true, cell: (row) => loss(row.designLossGJPerM) },
    { title: 'Likely loss', ...yearly, cell: (row) => loss(row.likelyLossGJPerM) },
    {
      title: 'Its cost',
      unit: `per ${format.unit('length')}`,
      numeric: true,
      cell: (row) => format.money(perLength(row.likelyCostPerM), row.currency),
    },
    { title: 'Known from', minor: true, cell: ({ evidence }) => evidence ?? UNKNOWN },
    { title: 'Last survey', minor: true, cell: ({ surveyedAt }) => format.date(surveyedAt) },
  ];
  return (
    <>
      <Table label="Sections to survey" columns={columns} rows={sections} rowKey={({ section }) => section} />
      <Remarks notes={[...reasonsBySection(sections), ...assumptions]} warnings={[]} />
    </>
  );
}
