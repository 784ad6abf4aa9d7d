/** The types of what the API sends. The page knows the daemon by these alone. */

export type { HistoryPoint, Trend } from '../insulation/trend.js';
export type { Warning } from '../insulation/warnings.js';
export type { AlarmAction } from '../monitor/alarms/alarm.js';
export type { FitRecord, Interval } from '../monitor/fit/fit.js';
export type { Basis, SectionWindow, WindowRecord } from '../monitor/windows/line-window.js';
export type { BudgetInput, Contribution } from '../physics/uncertainty.js';
export type { Repaired, RepairList } from '../repairs/repair-list.js';
export type { ListedMonth, ListedRevision, ReportListing } from '../report/listing.js';
export type { Calculation } from '../studies/calc/calculator.js';
export type { LossResult, SweepRow } from '../studies/calc/loss.js';
export type { RepairRow } from '../studies/retrofit/appraisal.js';
export type { Curve, CurvePoint } from '../studies/retrofit/curves.js';
export type { Totals } from '../studies/retrofit/ranking.js';
export type { Imported } from '../surveys/import.js';
export type { SurveyEntry } from '../surveys/listing.js';
export type { SectionResult, SurveyResults } from '../surveys/results.js';
export type { Region } from '../thermogram/region.js';
export type { ThermogramView } from './jobs/jobs.js';
export type { AlarmReply, ListedAlarm } from './routes/alarms.js';
export type { MaterialsReply } from './routes/calc.js';
export type { CalibrationReply } from './routes/calibration.js';
export type { LineReply, StreamReply } from './routes/lines.js';
export type { OverviewLine, OverviewReply } from './routes/overview.js';
export type { SessionReply } from './routes/session.js';
export type { SiteReply } from './routes/site.js';
export type { TagReply, TagsReply } from './routes/tags.js';
export type { TrendReply } from './routes/trend.js';
