import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { MINUTE_MS } from '../../base/time.js';
import type { CalibrationReply, FitRecord, Interval } from '../../http/types.js';
import { apiPath } from '../common/api.js';
import { formatNumber, UNKNOWN } from '../common/format.js';
import { useApi, useFormat } from '../common/hooks.js';
import type { ViewProps } from '../common/router.js';
import { Choice } from '../components/controls.js';
import { Card, Empty, Loaded, NotFound, Notice, Page, Stat } from '../components/layout.js';
import { LinePicker, type SiteLine, useLine } from '../components/line-parts.js';
import { type Column, Table } from '../components/table.js';
import { correlationName, explainFitReason } from '../components/words.js';
import { CoefficientChart, NusseltChart } from './calibration-charts.js';

const PERIODS = [
  ['30', '30 d'],
  ['90', '90 d'],
  ['365', '1 year'],
] as const;

const between = (interval: Interval | null): string | undefined =>
  interval?.map((end) => formatNumber(end, 3)).join(' to ');

function InUse({ correlation, fit, pinned }: CalibrationReply): VNode {
  const format = useFormat();
  const { name, c, m } = correlation;
  const unfitted = pinned ? 'is pinned in the plant file' : 'is in use until a fit is accepted';
  const hint = fit
    ? `Nu = C·Re^m·εψ, fitted to ${fit.scope === 'site' ? 'all lines' : 'this line'} on ${format.date(fit.at)}. Intervals are 95 %.`
    : `${correlationName(name)} ${unfitted}. Correlations differ threefold in wind, so the modelled loss is rough.`;
  return (
    <Card title="In use" hint={hint}>
      {c !== undefined && (
        <dl class="stats">
          <Stat label="C" value={formatNumber(c, 3)} note={fit && between(fit.cInterval)} />
          <Stat label="m" value={formatNumber(m, 3)} note={fit && (between(fit.mInterval) ?? 'held, not fitted')} />
          {fit && (
            <>
              <Stat
                label="Nu known to"
                value={`± ${format.percent(fit.nuUncertainty, 1)}`}
                note={`at Re = ${formatNumber(fit.rePivot)}`}
              />
              <Stat label="R²" value={formatNumber(fit.r2, 2)} />
              <Stat
                label="Windows"
                value={formatNumber(fit.n)}
                note={`Re ${formatNumber(fit.reMin)} to ${formatNumber(fit.reMax)}`}
              />
            </>
          )}
        </dl>
      )}
    </Card>
  );
}

function LatestFits({ fits }: { fits: readonly FitRecord[] }): VNode {
  const format = useFormat();
  const columns: Column<FitRecord>[] = [
    { title: 'Of', cell: ({ scope }) => (scope === 'site' ? 'All lines' : scope) },
    { title: 'Made', minor: true, cell: ({ at }) => <span class="nowrap">{format.dateTime(at)}</span> },
    {
      title: 'Result',
      cell: ({ accepted, reasons }) => (
        <>
          {accepted ? 'Accepted' : 'Not accepted'}{' '}
          <small class="under">{reasons.map(explainFitReason).join('; ')}</small>
        </>
      ),
    },
    { title: 'C', numeric: true, cell: ({ c }) => formatNumber(c, 3) },
    { title: 'm', numeric: true, cell: ({ m }) => formatNumber(m, 3) },
    { title: 'R²', numeric: true, minor: true, cell: ({ r2 }) => formatNumber(r2, 2) },
    { title: 'Windows', numeric: true, minor: true, cell: ({ n }) => formatNumber(n) },
    {
      title: 'Lack of fit',
      numeric: true,
      minor: true,
      cell: ({ adequacy }) =>
        adequacy ? `${adequacy.adequate ? 'none' : 'yes'}, p = ${formatNumber(adequacy.p, 2)}` : UNKNOWN,
    },
  ];
  return (
    <Card title="Latest fits">
      {fits.length > 0 ? (
        <Table label="Latest fits" columns={columns} rows={fits} rowKey={({ id }) => id} />
      ) : (
        <Empty>No fit has been made yet.</Empty>
      )}
    </Card>
  );
}

function Calibration({ calibration }: { calibration: CalibrationReply }): VNode {
  const format = useFormat();
  const { conditions, points, latestFits } = calibration;
  if (!conditions) return <Empty>No section of this line is in the wind, so there is nothing to calibrate.</Empty>;
  const jacket = `a jacket of ${format.text('thickness', conditions.diameterM)} at ${format.text('temperature', conditions.surfaceC)}`;
  return (
    <>
      <InUse {...calibration} />
      {points.length === 0 && (
        <Notice>
          This period has no points. They come from dry, steady, windy nights with a balance and a jacket sensor.
        </Notice>
      )}
      <div class="columns">
        <Card title="ln Nu against ln Re" hint="Each point is one night-time window, corrected to a cross wind.">
          <NusseltChart calibration={calibration} />
        </Card>
        <Card
          title="Convection against wind"
          hint={`For ${jacket}, in a cross wind at ${format.text('temperature', conditions.airC)}.`}
        >
          <CoefficientChart calibration={calibration} />
        </Card>
      </div>
      <LatestFits fits={latestFits} />
    </>
  );
}

function LineCalibration({ line, days }: { line: SiteLine; days: string }): VNode {
  const path = line.hasModel ? apiPath(['lines', line.id, 'calibration'], { days }) : null;
  const resource = useApi<CalibrationReply>(path, { everyMs: 10 * MINUTE_MS, keep: true });
  if (!line.hasModel)
    return <Empty>Calibration needs the line's sections and the weather. This line has the balance alone.</Empty>;
  return <Loaded from={resource}>{(calibration) => <Calibration calibration={calibration} />}</Loaded>;
}

export function CalibrationView({ path: [id] }: ViewProps): VNode {
  const line = useLine(id);
  const [days, setDays] = useState('90');
  if (!line) return <NotFound>The plant has no line "{id}".</NotFound>;
  const actions = (
    <>
      <Choice label="Period" options={PERIODS} value={days} onChange={setDays} />
      <LinePicker view="calibration" id={line.id} />
    </>
  );
  return (
    <Page
      title={`Calibration of ${line.id}`}
      hint="How strongly the wind cools the jackets on this site."
      actions={actions}
    >
      <LineCalibration key={line.id} line={line} days={days} />
    </Page>
  );
}
