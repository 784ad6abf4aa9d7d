/** The jacket's temperature along each surveyed line. */
import { type ProfilePoint, profileMarks } from '../../base/profile-marks.js';
import type { Profile } from '../../insulation/profile.js';
import type { Report } from '../../store/report.js';
import { listText, timeText } from '../common/words.js';
import { type Chapter, type Chart, COLOURS, note } from './blocks.js';
import { chartOf, FONT, SIDE, valueAxis } from './chart.js';
import type { Shown } from './shown.js';

const HEIGHT = 190;

function profileChart({ sections }: Profile, { length, temperature }: Shown): Chart {
  const dataOf = (points: ProfilePoint[]) =>
    points.map(([atM, surfaceC]) => [length.value(atM), temperature.value(surfaceC)]);
  const marks = sections.map(profileMarks);
  const sound = { type: 'line', name: 'Jacket', color: COLOURS.accent, symbolSize: 4 };
  const hot = dataOf(marks.flatMap((each) => each.hot));
  const option = {
    legend: { top: 0, right: SIDE.right, itemHeight: 8, textStyle: FONT },
    grid: { ...SIDE, top: 24, bottom: 34, outerBoundsMode: 'none' },
    xAxis: valueAxis(`From the head of the line, ${length.symbol}`, {
      nameLocation: 'middle',
      nameGap: 22,
      nameTextStyle: FONT,
      axisLine: { onZero: false },
    }),
    yAxis: valueAxis(temperature.symbol, { scale: true, splitNumber: 3 }),
    series: [
      ...marks.flatMap(({ placed, level }) => [
        { ...sound, symbol: 'circle', data: dataOf(placed), lineStyle: { width: 1.4 } },
        { ...sound, symbol: 'none', data: dataOf(level), lineStyle: { width: 1.2, type: [4, 3] } },
      ]),
      ...(hot.length > 0
        ? [{ type: 'scatter', name: 'Hot spot', symbol: 'triangle', color: COLOURS.model, data: hot }]
        : []),
    ],
  };
  return chartOf(option, HEIGHT, "The jacket's temperature against the distance from the head of the line");
}

export function profileChapters({ profiles = [], site }: Report, shown: Shown): Chapter[] {
  return profiles.map((profile) => {
    const days = [
      ...new Set(
        profile.sections
          .map(({ time }) => time)
          .sort()
          .map((time) => timeText(time, site.timezone, 'd LLL yyyy')),
      ),
    ];
    const spots = profile.sections.flatMap(({ section, startM, pieces }) =>
      pieces
        .filter(({ hot }) => hot)
        .map(
          ({ distanceM, surfaceC }) =>
            `${section}${distanceM === null ? '' : ` at ${shown.length.text(distanceM - startM)}`} (${shown.temperature.text(surfaceC)})`,
        ),
    );
    const remark = `As surveyed on ${listText(days)}, each section in its own weather. A dashed line stands for pieces without a position.`;
    return {
      title: `Jacket temperature along ${profile.line}`,
      together: true,
      blocks: [
        profileChart(profile, shown),
        note(spots.length > 0 ? `${remark} Hot spots: ${listText(spots, 12)}.` : remark),
      ],
    };
  });
}
